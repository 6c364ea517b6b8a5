id: floor-relay/queueing-capability
purpose: Track Info says of each member whether that member has negotiated queueing.
clause: 29.380/6.5.4.2
needs: [non-controlling-role, floor-control]
if: ${north.invite-policy} == affiliated
given:
  - { floor: incident, automatic: false }
  - { use: affiliate, with: { group: north, users: [alice, bob] } }
  - { send: INVITE, from: alice, to: north, sdp: { floor-params: mc_priority=2 } }
  - { use: onward-invite, with: { reply: 200 } }
  - { expect: INVITE, at: bob, reply: 200 }
  - { expect: 200, at: alice }
  - { send: Floor Idle, from: incident, call: onward }
  - { use: floor-is-ready, with: { members: [alice, bob] } }
steps:
  - { send: Floor Request, from: alice, fields: { priority: absent } }
  - { expect: Floor Request, at: incident, call: onward, fields: { track-queueing: false }, proves: request-fields }
  - { send: Floor Deny, from: incident, call: onward }
  - { expect: Floor Deny, at: alice }
  # The monitor holds this one to what bob's call has agreed.
  - { send: Floor Request, from: bob }
  - { expect: Floor Request, at: incident, call: onward, fields: { track-queueing: present }, proves: request-fields }
