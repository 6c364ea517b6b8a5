id: floor/order-in-queue
purpose: Of two waiting requests, the ${first} is granted first and the other after it.
clause: 29.380/6.3.5.4.4
needs: [controlling-role, floor-control, floor-queueing]
if: ${fire.queueing}
matrix:
  first:
    earlier: { level: 2, winner: bob, loser: carol }
    higher: { level: "${carol.floor-priority}", winner: carol, loser: bob }
given:
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob, carol] } }
  - { use: floor-is-ready, with: { members: [alice, bob, carol] } }
  - { use: take-floor, with: { user: alice } }
  - { hear: alice, at: [bob, carol] }
  - { send: Floor Request, from: bob, fields: { priority: 2 } }
  - { expect: Floor Queue Position Info, at: bob }
steps:
  - { send: Floor Request, from: carol, fields: { priority: "${level}" } }
  - { expect: Floor Queue Position Info, at: carol, proves: queue-order }
  - { send: Floor Queue Position Request, from: "${loser}" }
  - { expect: Floor Queue Position Info, at: "${loser}", where: { fields: { position: { one_of: [2, 255] } } }, proves: queue-order }
  - { send: Floor Release, from: alice }
  - { expect: Floor Granted, at: "${winner}", proves: queue-order }
  - { talk: "${winner}" }
  - { never: Floor Granted, at: "${loser}", proves: queue-order }
  - { send: Floor Release, from: "${winner}" }
  - { expect: Floor Granted, at: "${loser}", proves: queue-order }
