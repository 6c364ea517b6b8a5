id: floor/set-hang-time
purpose: A new hang time applies to the next call.
needs: [controlling-role, floor-control, administration]
steps:
  - { lmr: configure, group: fire, settings: { hang-time: "${short-hang.hang-time}" }, proves: 22.179/R-6.4.9-002 }
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
  - { use: floor-is-ready, with: { members: [alice, bob] } }
  - { use: take-floor, with: { user: alice } }
  - { use: hang-time-ends-call, with: { proves: 22.179/R-6.4.9-002 } }
