id: floor-server/left-member-sends
purpose: The floor messages and the speech of a member who has left are ignored.
clause: 29.380/6.3.5.8.2
needs: [controlling-role, floor-control]
given:
  - { use: floor-call, with: { caller: alice, joined: [bob, carol] } }
  - { use: hang-up, with: { users: carol } }
  - { wait: "${timers.tolerance} * 2" }
steps:
  - { send: Floor Request, from: carol }
  - { talk: carol }
  - any_order:
      - { never: floor, at: carol, proves: member-leaves }
      - { never: Floor Taken, at: bob, proves: member-leaves }
      - { hear: nobody, at: bob, proves: member-leaves }
  - { use: take-floor, with: { user: alice, proves: 29.380/6.3.5.8.2/member-leaves } }
