id: floor-relay/out-of-place
purpose: The relay drops a server's message that a member sends, and the request of a member who has the floor.
clause: 29.380/6.5.5.1
needs: [non-controlling-role, floor-control]
if: ${north.invite-policy} == affiliated
given:
  - { use: relayed-call, with: { joined: bob } }
  - { use: relayed-grant, with: { user: alice } }
  - { talk: alice }
  - { hear: alice, at: incident, call: onward }
  - { expect: Floor Taken, at: bob }
  - { wait: "${timers.tolerance}", as: settled }
steps:
  - for_each: [Floor Granted, Floor Taken, Floor Idle, Floor Deny, Floor Revoke, Floor Queue Position Info]
    send: ${each}
    from: bob
  - { for_each: [Floor Request, Floor Queue Position Request, Floor Idle], send: "${each}", from: alice }
  - any_order:
      - { never: floor, at: incident, call: onward, since: settled, proves: out-of-place }
      - never: [Floor Granted, Floor Taken, Floor Idle, Floor Deny, Floor Revoke, Floor Queue Position Info]
        at: [alice, bob]
        since: settled
        proves: out-of-place
  - { talk: bob }
  - { hear: alice, not: bob, at: incident, call: onward, proves: out-of-place }
