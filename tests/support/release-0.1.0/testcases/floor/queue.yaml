id: floor/queue
purpose: A request for a taken floor waits in the queue, and is granted when the talker releases.
clause: 24.380/6.3.5
needs: [controlling-role, floor-control, floor-queueing]
if: ${fire.queueing}
given:
  - { use: group-call, with: { group: fire, caller: bob, joined: [alice] } }
  - { use: take-floor, with: { user: alice } }
steps:
  # Position 255 is a server that does not tell.
  - { send: Floor Request, from: bob }
  - { expect: Floor Queue Position Info, at: bob, fields: { position: { one_of: [1, 255] } }, proves: queue }
  - { send: Floor Queue Position Request, from: bob }
  - { expect: Floor Queue Position Info, at: bob, fields: { position: { one_of: [1, 255] } }, proves: queue }
  - { send: Floor Release, from: alice }
  - { expect: Floor Granted, at: bob, proves: queue-grant }
  - { talk: bob }
  - { hear: bob, at: alice, proves: queue-grant }
