id: floor/radio-leaves-talking
purpose: When a talking radio leaves the call with its key down, the floor is free for the others.
clause: 24.380/6.3.4
needs: [controlling-role, floor-control]
given:
  - { use: affiliate-radio, with: { group: fire, user: radio } }
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
  - { use: radio-joins, with: { user: radio } }
  - { use: radio-talks, with: { user: radio, listeners: bob } }
steps:
  - { lmr: hang-up, user: radio, as: left }
  # A device may notice only that the speech has stopped.
  - expect: Floor Idle
    at: [alice, bob]
    since: left
    within: ${floor.end-of-rtp} + ${timers.message}
    proves: radio
  - { use: take-floor, with: { user: bob, proves: 24.380/6.3.4/radio } }
