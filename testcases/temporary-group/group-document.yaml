id: temporary-group/group-document
purpose: A call to an unknown group, or by someone who is no member, is refused before anything goes onward.
clause: 24.883/110.1.1.5.5
needs: [non-controlling-role]
matrix:
  check:
    unknown-group: { caller: alice, named: "sip:no-such-group@${domains.iwf}", status: 404, numbers: [113, 163] }
    # Membership may be checked with the document, with the right to start a call, or with the affiliation.
    not-a-member: { caller: outsider, named: ~, status: 403, numbers: [116, 119, 120] }
given:
  - { use: affiliate, with: { group: north, users: [alice, bob] } }
steps:
  - if: ${north.called-as} == itself
    send: INVITE
    from: ${caller}
    to: north
    info: { mcptt-request-uri: "${named}" }
  - if: ${north.called-as} == temporary-group
    send: INVITE
    from: ${caller}
    to: north
    info: { associated-group-id: "${named}" }
  - any_order:
      - { expect: "${status}", at: "${caller}", warning: { one_of: "${numbers}" }, proves: "4" }
      - { never: INVITE, proves: "4" }
