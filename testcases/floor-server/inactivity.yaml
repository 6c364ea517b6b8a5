id: floor-server/inactivity
purpose: A grant stops T4, which then starts afresh. When it runs out the call is released, or goes on.
clause: 29.380/6.3.4.3.3
needs: [controlling-role, floor-control]
given:
  - { use: floor-call, with: { group: short-hang, caller: alice, joined: [bob] } }
  - { wait: "${short-hang.hang-time} * 0.4", since: call-start }
  - { use: take-floor, with: { user: alice } }
steps:
  - { never: BYE, for: "${short-hang.hang-time} * 0.6 + ${timers.tolerance} + ${timers.channel}", proves: inactivity-stopped }
  - { send: Floor Release, from: alice, as: quiet }
  - never: BYE
    since: quiet
    for: ${short-hang.hang-time} - ${timers.tolerance}
    proves: [inactivity-stopped, &policy 29.380/6.3.4.3.5/inactivity]
  - one_of:
      - - { expect: BYE, at: alice }
        - { expect: BYE, at: bob, proves: *policy }
    within: ${timers.tolerance} * 2 + ${timers.channel}
    otherwise: { use: client-talks, with: { user: bob, listeners: alice, proves: *policy } }
