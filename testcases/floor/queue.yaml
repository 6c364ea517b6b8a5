id: floor/queue
purpose: A request for a taken floor waits in the queue, and is granted when the talker releases.
clause: 24.380/6.3.5
needs: [controlling-role, floor-control, floor-queueing]
if: ${fire.queueing}
given:
  - { use: group-call, with: { group: fire, caller: bob, joined: [alice] } }
  - { use: floor-is-ready, with: { members: [bob, alice] } }
  - { use: take-floor, with: { user: alice } }
  - { expect: Floor Taken, at: bob }
steps:
  # Position 255 is a server that does not tell.
  - { send: Floor Request, from: bob }
  - { expect: Floor Queue Position Info, at: bob, fields: { position: { one_of: [1, 255] } }, proves: [queue, 29.380/6.3.5.4.4/queue] }
  - { send: Floor Queue Position Request, from: bob }
  - { expect: Floor Queue Position Info, at: bob, fields: { position: { one_of: [1, 255] } }, proves: [queue, 29.380/6.3.5.4.7/position] }
  # By then no earlier Floor Idle can still be on its way.
  - { wait: "${timers.tolerance} * 1.5" }
  - { send: Floor Release, from: alice, as: handover }
  - { expect: Floor Granted, at: bob, proves: [queue-grant, 29.380/6.3.4.3.2/queue-head] }
  - { talk: bob }
  - { expect: Floor Taken, at: alice, fields: { granted-party: "${bob.id}" }, proves: queue-grant }
  - { hear: bob, at: alice, proves: queue-grant }
  # The floor passes on without being free in between.
  - { never: Floor Idle, at: [alice, bob], since: handover, for: 0s, proves: 29.380/6.3.4.3.2/queue-head }
