id: floor/next-call
purpose: A call that ends while a member talks leaves nothing behind, so the next call's floor is free.
clause: 24.380/6.3.4
needs: [controlling-role, floor-control]
if: initiator-leaves in ${briefing.ends-when}
given:
  - { use: group-call, with: { group: briefing, caller: alice, joined: [dispatcher, bob] } }
  - { use: floor-is-ready, with: { members: [alice, dispatcher, bob] } }
  - { use: take-floor, with: { user: bob } }
  - { use: hang-up, with: { users: alice } }
  - { expect: BYE, at: [dispatcher, bob] }
  - { stop: bob }
  - wait: ${timers.quiet} * 0.25
steps:
  - { use: new-group-call, with: { group: briefing, caller: bob, joined: [dispatcher, alice] } }
  - expect: Floor Idle
    at: [alice, bob]
    since: call-start
    optional: true
    within: ${timers.channel} * 2 + ${timers.quiet} * 0.25
  - { use: take-floor, with: { user: alice, proves: 24.380/6.3.4/grant } }
  - { expect: Floor Taken, at: [dispatcher, bob], fields: { granted-party: { optional: "${alice.id}" } }, proves: taken }
  - { hear: alice, at: [dispatcher, bob], proves: speech }
