id: floor/set-hang-time
purpose: A new hang time applies to the next call.
needs: [controlling-role, floor-control, administration]
steps:
  - { lmr: configure, group: fire, settings: { hang-time: "${short-hang.hang-time}" }, proves: 22.179/R-6.4.9-002 }
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
  - { use: take-floor, with: { user: alice } }
  - { send: Floor Release, from: alice, as: quiet }
  - { expect: BYE, at: [alice, bob], after: "${short-hang.hang-time}", since: quiet, proves: 22.179/R-6.4.9-002 }
