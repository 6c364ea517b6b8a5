id: floor/two-calls
purpose: Two group calls at once each have a floor of their own, and neither hears the other.
clause: 24.380/6.3.4
needs: [controlling-role, floor-control]
given:
  - { use: group-call, with: { group: short-hang, caller: alice, joined: [bob] } }
  - { use: floor-is-ready, with: { members: [alice, bob] } }
  - { use: take-floor, with: { user: alice } }
  - { use: group-call, with: { group: fire, caller: carol, joined: [dispatcher] } }
  - { use: floor-is-ready, with: { members: [carol, dispatcher] } }
steps:
  - { use: take-floor, with: { user: carol } }
  - { wait: "${timers.tolerance}" }
  - any_order:
      - { hear: alice, not: carol, at: bob, proves: speech }
      - { hear: carol, not: alice, at: dispatcher, proves: speech }
