id: floor/end-of-rtp
purpose: A talker who falls silent without releasing loses the floor after the end-of-RTP time.
clause: 24.380/6.3.4
needs: [controlling-role, floor-control]
given:
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
  - { use: floor-is-ready, with: { members: [alice, bob] } }
  - { use: take-floor, with: { user: alice } }
  - { wait: "${timers.tolerance} * 2" }
steps:
  - { stop: alice, as: silence }
  # The first may be lost, and T7 repeats it.
  - expect: Floor Idle
    at: bob
    not_before: ${floor.end-of-rtp} - ${timers.tolerance}
    within: ${floor.end-of-rtp} + ${timers.tolerance} + 1s
    since: silence
    proves: [end-of-rtp, 29.380/6.3.4.4.3/end-of-rtp]
