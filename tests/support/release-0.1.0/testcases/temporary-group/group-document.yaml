id: temporary-group/group-document
purpose: The checks of the group document apply before anything goes onward.
clause: 24.883/110.1.1.5.5
needs: [non-controlling-role]
matrix:
  check:
    unknown-group:
      caller: alice
      group: north
      info: { mcptt-request-uri: "sip:no-such-group@${domains.iwf}" }
      status: 404
      numbers: [113, 163]
    disabled-group: { caller: alice, group: closed, info: ~, status: 403, numbers: [115] }
    not-a-member: { caller: outsider, group: north, info: ~, status: 403, numbers: [116] }
    chat-session: { caller: alice, group: north, info: { session-type: chat }, status: 404, numbers: [117] }
given:
  - { use: affiliate, with: { group: north, users: [alice, bob] } }
steps:
  - { send: INVITE, from: "${caller}", to: "${group}", info: "${info}" }
  - any_order:
      - { expect: "${status}", at: "${caller}", warning: { one_of: "${numbers}" }, proves: "4" }
      - { never: INVITE, proves: "4" }
