id: temporary-group/group-document
purpose: A call to an unknown group, or by someone who is no member, is refused before anything goes onward.
clause: 24.883/110.1.1.5.5
needs: [non-controlling-role]
matrix:
  check:
    unknown-group:
      caller: alice
      info: { mcptt-request-uri: "sip:no-such-group@${domains.iwf}" }
      status: 404
      numbers: [113, 163]
    # Membership may be checked with the document, with the right to start a call, or with the affiliation.
    not-a-member: { caller: outsider, info: ~, status: 403, numbers: [116, 119, 120] }
given:
  - { use: affiliate, with: { group: north, users: [alice, bob] } }
steps:
  - { send: INVITE, from: "${caller}", to: north, info: "${info}" }
  - any_order:
      - { expect: "${status}", at: "${caller}", warning: { one_of: "${numbers}" }, proves: "4" }
      - { never: INVITE, proves: "4" }
