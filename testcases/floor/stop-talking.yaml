id: floor/stop-talking
purpose: A client who talks for longer than the stop-talking time is revoked.
clause: 29.380/6.3.4.4.4
needs: [controlling-role, floor-control]
given:
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
  - { use: floor-is-ready, with: { members: [alice, bob] } }
  - { send: Floor Request, from: alice }
  - { expect: Floor Granted, at: alice }
steps:
  - { talk: alice, as: began }
  # The first may be lost, and T8 repeats it after a second.
  - expect: Floor Revoke
    at: alice
    not_before: ${floor.stop-talking} - ${timers.tolerance}
    within: ${floor.stop-talking} + ${timers.tolerance} + 1s
    since: began
    fields: { cause: 2 }
    proves: stop-talking
  - { expect: Floor Idle, at: bob, proves: stop-talking }
