id: floor-server/radio-is-told
purpose: In a group of the IWF, a radio is told that it may talk while it has the floor, and not while a client has it.
clause: 22.179
needs: [controlling-role, floor-control]
unless: ${radio.unstoppable}
given:
  - { use: affiliate-radio, with: { group: fire, user: radio } }
  - { use: group-call, with: { group: fire, caller: dispatcher, joined: [bob] } }
  - { use: floor-is-ready, with: { members: [dispatcher, bob] } }
  - { use: radio-joins, with: { user: radio } }
steps:
  - { lmr: press, user: radio }
  - { expect: Floor Taken, at: bob }
  - { observe: floor, user: radio, is: talking, optional: true, proves: R-6.2.3.2-004 }
  - { lmr: release, user: radio }
  - { expect: Floor Idle, at: dispatcher }
  - { use: take-floor, with: { user: dispatcher } }
  - { observe: floor, user: radio, is: { not: talking }, optional: true, proves: R-6.2.3.2-005 }
  - { lmr: press, user: radio, result: any }
  - { wait: "${timers.channel}" }
  - { observe: floor, user: radio, is: { not: talking }, optional: true, proves: R-6.2.3.2-005 }
  # A gateway may go on asking while the key is held, and show that.
  - { lmr: release, user: radio }
  - { observe: floor, user: radio, is: { not: { one_of: [talking, requesting] } }, optional: true, proves: R-6.2.3.2-005 }
