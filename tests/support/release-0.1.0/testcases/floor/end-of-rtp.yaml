id: floor/end-of-rtp
purpose: A talker who falls silent without releasing loses the floor after the end-of-RTP time.
clause: 24.380/6.3.4
needs: [controlling-role, floor-control]
given:
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
  - { use: take-floor, with: { user: alice } }
  - { wait: "${timers.tolerance} * 2" }
steps:
  - { stop: alice, as: silence }
  - { expect: Floor Idle, at: bob, after: "${floor.end-of-rtp}", since: silence, proves: end-of-rtp }
