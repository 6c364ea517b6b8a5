id: termination/time-limit
purpose: A group call is released for everyone at its time limit.
clause: "22.179"
needs: [controlling-role]
given:
  - { use: group-call, with: { group: short-call, caller: alice, joined: [bob, carol] } }
steps:
  - { expect: BYE, at: [alice, bob, carol], after: "${short-call.max-duration}", since: call-start, proves: R-6.2.4-006 }
