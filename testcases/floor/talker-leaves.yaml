id: floor/talker-leaves
purpose: When the talker leaves the call, the floor is free for the others at once.
clause: 29.380/6.3.4.4.11
needs: [controlling-role, floor-control]
given:
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob, carol] } }
  - { use: floor-is-ready, with: { members: [alice, bob, carol] } }
  - { use: take-floor, with: { user: bob } }
  - { hear: bob, at: alice }
steps:
  # bob talks on, so that it is not the end-of-RTP timer that frees the floor.
  - { send: BYE, from: bob, as: left }
  - { expect: 200, at: bob }
  - { expect: Floor Idle, at: [alice, carol], since: left, proves: talker-leaves }
  - { use: take-floor, with: { user: alice, proves: 29.380/6.3.4.4.11/talker-leaves } }
  - { wait: "${timers.tolerance}" }
  - { hear: alice, not: bob, at: carol, proves: talker-leaves }
