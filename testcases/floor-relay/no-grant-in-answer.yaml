id: floor-relay/no-grant-in-answer
purpose: In a temporary group's call the answer to a member never has mc_granted, and returns the offered priority.
clause: 29.380/14.3
needs: [non-controlling-role, floor-control]
if: ${north.invite-policy} == affiliated
given:
  - { use: affiliate, with: { group: north, users: [alice, bob] } }
steps:
  - { send: INVITE, from: alice, to: north, sdp: { floor-params: mc_priority=2;mc_implicit_request;mc_granted } }
  - { use: onward-invite, with: { reply: 200 } }
  - { expect: INVITE, at: bob, reply: 200 }
  - expect: 200
    at: alice
    sdp: { floor: present, floor-params: { not: mc_granted } }
    proves: granted
    checks:
      - { sdp: { floor-params: { contains: mc_priority=2 } }, proves: priority-returned }
