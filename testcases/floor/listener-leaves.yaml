id: floor/listener-leaves
purpose: A member who leaves during a burst gets no more speech or floor messages, and the burst goes on for the others.
clause: 29.380/6.3.5.8.2
needs: [controlling-role, floor-control]
given:
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob, carol] } }
  - { use: floor-is-ready, with: { members: [alice, bob, carol] } }
  - { use: take-floor, with: { user: alice } }
  - { hear: alice, at: carol }
steps:
  - { send: BYE, from: carol }
  - { expect: 200, at: carol }
  - { wait: "${timers.tolerance} * 2" }
  - any_order:
      - { hear: nobody, at: carol, proves: member-leaves }
      - { hear: alice, at: bob, proves: member-leaves }
  - { send: Floor Release, from: alice }
  - { never: floor, at: carol, proves: member-leaves }
