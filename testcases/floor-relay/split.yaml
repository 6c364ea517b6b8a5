id: floor-relay/split
purpose: When the temporary group leaves the call, the IWF arbitrates again, and a member who has the floor keeps it.
clause: 29.380/6.5.5.3.11
needs: [non-controlling-role, floor-control, controlling-role, regrouping-in-call]
if: ${north.invite-policy} == affiliated
matrix:
  while: [idle, talking]
given:
  - { use: relayed-call, with: { joined: bob } }
  - if: ${while} == talking
    steps:
      - { use: relayed-grant, with: { user: alice } }
      - { talk: alice }
      - { hear: alice, at: bob }
steps:
  - { send: BYE, from: incident, call: onward }
  - { expect: 200, at: incident, call: onward }
  - if: ${while} == talking
    steps:
      - { never: [Floor Revoke, Floor Idle], at: alice, proves: split }
      - { hear: alice, at: bob, proves: split }
      - { send: Floor Request, from: bob }
      - { expect: [Floor Deny, Floor Queue Position Info], at: bob, proves: split }
      - { send: Floor Release, from: bob }
      - { send: Floor Release, from: alice }
      - { expect: Floor Idle, at: alice, proves: split }
  - { use: take-floor, with: { user: bob, proves: 29.380/6.5.5.3.11/split } }
  - { hear: bob, at: alice, proves: split }
