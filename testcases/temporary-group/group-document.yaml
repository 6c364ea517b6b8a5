id: temporary-group/group-document
purpose: The checks of the group document apply before anything goes onward.
clause: 24.883/110.1.1.5.5
needs: [non-controlling-role]
matrix:
  check:
    unknown-group: { caller: alice, group: north, named: "sip:no-such-group@${domains.iwf}", status: 404, numbers: [113, 163] }
    disabled-group: { caller: alice, group: closed, named: ~, status: 403, numbers: [115] }
    not-a-member: { caller: outsider, group: north, named: ~, status: 403, numbers: [116] }
given:
  - { use: affiliate, with: { group: north, users: [alice, bob] } }
steps:
  - { send: INVITE, from: "${caller}", to: "${group}", info: { mcptt-request-uri: "${named}" } }
  - any_order:
      - { expect: "${status}", at: "${caller}", warning: { one_of: "${numbers}" }, proves: "4" }
      - { never: INVITE, proves: "4" }
