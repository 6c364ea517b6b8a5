id: floor-relay/broadcast
purpose: On a grant in a broadcast call, the relay's Floor Taken forbids the others to ask.
clause: 29.380/6.5.4.6
needs: [non-controlling-role, floor-control, broadcast-call]
if: ${north.invite-policy} == affiliated
given:
  - { floor: incident, automatic: false }
  - { use: affiliate, with: { group: north, users: [alice, bob] } }
  - { send: INVITE, from: alice, to: north, info: { broadcast-ind: true } }
  - { use: onward-invite, with: { reply: 200 } }
  - { expect: INVITE, at: bob, reply: 200 }
  - { expect: 200, at: alice }
  - { send: Floor Idle, from: incident, call: onward, fields: &bits { indicator: broadcast temporary-group } }
  - { use: floor-is-ready, with: { members: [alice, bob] } }
steps:
  - { send: Floor Request, from: alice, fields: { indicator: broadcast } }
  - { expect: Floor Request, at: incident, call: onward, fields: { indicator: { contains: broadcast } }, proves: 29.380/6.5.4.2/relay-request }
  - { send: Floor Granted, from: incident, call: onward, fields: *bits }
  - { expect: Floor Taken, at: bob, fields: { may-request: false, indicator: { contains: broadcast } }, proves: taken-to-others }
