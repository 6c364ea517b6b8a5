id: floor/relayed-answers
purpose: In a regrouped group, the temporary group's answer and its revoke each reach the member whom they are for.
needs: [non-controlling-role, floor-control]
if: ${north.invite-policy} == affiliated
given:
  - { floor: incident, dual: false }
  - { use: temporary-group-call, with: { joined: bob } }
  - { use: take-floor, with: { user: alice } }
  - { hear: alice, at: incident, call: onward }
steps:
  - { send: Floor Request, from: bob }
  - { expect: [Floor Deny, Floor Queue Position Info], at: bob, proves: &answers 29.380/6.5.5.3.6/relay-answers }
  - { never: [Floor Deny, Floor Queue Position Info], at: alice, proves: *answers }
  # dispatcher is a client of the temporary group's own server.
  - { send: Floor Request, from: dispatcher }
  - { talk: dispatcher }
  - { expect: Floor Revoke, at: alice, fields: { cause: 4 }, proves: &revoke 29.380/6.5.5.4.7/relay-revoke }
  - { never: Floor Revoke, at: bob, proves: *revoke }
