id: floor-server/idle-repeats
purpose: After a burst, Floor Idle is repeated every T7 up to the limit C7.
clause: 29.380/6.3.4.3.4
needs: [controlling-role, floor-control]
# The text lets a server send one message more or fewer.
if: 2 < ${floor.c7-floor-idle}
given:
  - { use: floor-call, with: { caller: alice, joined: [bob, carol] } }
  - { use: client-talks, with: { user: alice, listeners: [bob, carol] } }
steps:
  - { send: Floor Release, from: alice }
  - any_order:
      - { use: idle-is-repeated, with: { user: bob } }
      - { use: idle-is-repeated, with: { user: carol } }
