id: floor/priority-cap
purpose: A member who asks with more than the negotiated priority does not displace the talker.
clause: 29.380/6.3.5.4.4
needs: [controlling-role, floor-control]
given:
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
  - { use: floor-is-ready, with: { members: [alice, bob] } }
  - { use: take-floor, with: { user: bob } }
  - { hear: bob, at: alice }
steps:
  - { send: Floor Request, from: alice, fields: { priority: 255 } }
  - { expect: [Floor Deny, Floor Queue Position Info], at: alice, proves: priority-cap }
  - { never: Floor Revoke, at: bob, proves: priority-cap }
  - { hear: bob, at: alice, proves: priority-cap }
