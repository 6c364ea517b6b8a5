id: floor/set-hang-time
purpose: A new hang time applies to the next call.
needs: [controlling-role, floor-control, administration]
steps:
  - { lmr: configure, group: fire, settings: { hang-time: 2s }, proves: 22.179/R-6.4.9-002 }
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
  - { use: take-floor, with: { user: alice } }
  - { send: Floor Release, from: alice, as: quiet }
  - { expect: BYE, at: [alice, bob], after: 2s, since: quiet, proves: 22.179/R-6.4.9-002 }
