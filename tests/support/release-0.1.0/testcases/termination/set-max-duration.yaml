id: termination/set-max-duration
purpose: A new maximum duration applies to the next call.
clause: "22.179"
needs: [controlling-role, administration]
steps:
  - { lmr: configure, group: fire, settings: { max-duration: "${short-call.max-duration}" }, proves: R-6.4.9-003 }
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
  - { expect: BYE, at: [alice, bob], after: "${short-call.max-duration}", since: call-start, proves: R-6.4.9-003 }
