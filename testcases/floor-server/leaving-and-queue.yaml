id: floor-server/leaving-and-queue
purpose: A queued member who leaves the call loses his place, and when the talker leaves, the next in the queue is granted.
clause: 29.380/6.3.5.8.2
needs: [controlling-role, floor-control, floor-queueing]
if: ${fire.queueing}
given:
  - { use: floor-call, with: { caller: dispatcher, joined: [alice, bob, carol] } }
  - { use: client-talks, with: { user: alice, listeners: [bob, carol] } }
  - { for_each: [bob, carol], use: client-waits, with: { user: "${each}" } }
steps:
  - { use: hang-up, with: { users: bob } }
  - { wait: "${timers.tolerance}" }
  - { send: BYE, from: alice, as: left }
  - { expect: 200, at: alice }
  - { expect: Floor Granted, at: carol, since: left, proves: [member-leaves, 29.380/6.3.4.4.11/talker-leaves] }
  - { talk: carol }
  - { hear: carol, at: dispatcher, proves: member-leaves }
