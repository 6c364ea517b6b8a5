id: floor/radio-contends
purpose: In a group of the IWF, neither a radio nor a client is heard while the other has the floor.
needs: [controlling-role, floor-control]
given:
  - { use: affiliate-radio, with: { group: fire, user: radio-4 } }
  - use: group-call
    with: { group: fire, caller: alice, joined: [bob], sdp: { floor-params: "mc_priority=${alice.floor-priority}" } }
  - { use: floor-is-ready, with: { members: [alice, bob] } }
  - { use: radio-joins, with: { user: radio-4 } }
  - { lmr: press, user: radio-4 }
  - { talk: radio-4 }
  - { hear: radio-4, at: bob }
steps:
  - { send: Floor Request, from: alice }
  - { expect: Floor Deny, at: alice, fields: { cause: 1 }, proves: [24.380/6.3.5/deny, 29.380/6.3.5.4.4/deny] }
  - { hear: radio-4, at: alice, proves: 24.380/6.3.5/deny }
  - { stop: radio-4 }
  - { lmr: release, user: radio-4 }
  - { expect: Floor Idle, at: alice }
  - { use: take-floor, with: { user: alice } }
  - { hear: alice, at: bob }
  - { lmr: press, user: radio-4, result: any }
  - { talk: radio-4 }
  - { wait: "${timers.tolerance}" }
  - { hear: alice, not: radio-4, at: bob, proves: 24.380/6.3.5/no-permission }
