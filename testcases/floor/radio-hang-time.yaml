id: floor/radio-hang-time
purpose: The hang time ends a call for a radio too. In the next call a radio's speech holds it off, and it then runs anew.
clause: "22.179"
needs: [controlling-role, floor-control]
given:
  - { use: affiliate-radio, with: { group: short-hang, user: radio } }
  - { use: group-call, with: { group: short-hang, caller: alice, joined: [bob] } }
  - { expect: BYE, at: [alice, bob], within: "${short-hang.hang-time} + ${timers.message}" }
steps:
  - { observe: call, user: radio, is: idle, optional: true, proves: R-6.2.4-003 }
  - { use: new-group-call, with: { group: short-hang, caller: radio, joined: [alice, bob], proves: 22.179/R-6.2.4-003 } }
  - { lmr: press, user: radio }
  - { talk: radio }
  - { never: BYE, for: "${short-hang.hang-time} + ${timers.tolerance}", since: call-answered, proves: R-6.2.4-003 }
  - { stop: radio }
  - { lmr: release, user: radio, as: quiet }
  - { expect: Floor Idle, at: bob, as: idle }
  - { expect: BYE, at: [alice, bob], after: "${short-hang.hang-time}", since: quiet, started_by: idle, proves: R-6.2.4-003 }
