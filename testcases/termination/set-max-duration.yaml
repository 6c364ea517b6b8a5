id: termination/set-max-duration
purpose: A new maximum duration applies to the next call.
needs: [controlling-role, administration]
steps:
  - { lmr: configure, group: fire, settings: { max-duration: 2s }, proves: 22.179/R-6.4.9-003 }
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
  - { expect: BYE, at: [alice, bob], after: 2s, since: call-start, proves: 22.179/R-6.4.9-003 }
