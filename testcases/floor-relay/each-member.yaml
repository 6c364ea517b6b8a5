id: floor-relay/each-member
purpose: Each member's request and release go up with Track Info, and the grant comes down to that member alone.
needs: [non-controlling-role, floor-control]
if: ${north.invite-policy} == affiliated
given:
  - { use: relayed-call, with: { joined: [bob, carol] } }
steps:
  - { use: relayed-burst, with: { user: bob, others: [alice, carol], priority: 3 } }
  - { use: relayed-burst, with: { user: carol, others: [alice, bob], priority: 1 } }
  - { use: relayed-burst, with: { user: alice, others: [bob, carol], priority: 2 } }
