id: group-session/one-left
purpose: A call is released when one participant is left.
needs: [controlling-role, "${feature}"]
matrix:
  kind: { prearranged: { group: fire, feature: ~ }, chat: { group: ops, feature: chat-group } }
if: second-last-leaves in ${group.ends-when}
unless: radio in ${group.affiliated}
given:
  - { use: no-radio-stays, with: { group: "${group}" } }
  - { use: running-call, with: { group: "${group}", caller: alice, joined: [bob] } }
steps:
  - { use: hang-up, with: { users: [bob] } }
  - { expect: BYE, at: alice, proves: 24.379/6.3.8.1/one-left }
