id: floor-relay/intruder
purpose: Speech without the floor is revoked by the relay and goes nowhere, and the release that follows stays with the relay.
needs: [non-controlling-role, floor-control]
if: ${north.invite-policy} == affiliated
given:
  - { use: relayed-call, with: { joined: bob } }
steps:
  - { use: relayed-intrusion, with: { user: bob, listener: alice } }
  - { send: Floor Taken, from: incident, call: onward, fields: { granted-party: "${carol.id}" } }
  - { use: relayed-intrusion, with: { user: alice, listener: bob } }
  # Only that one release is the relay's own.
  - { send: Floor Request, from: bob }
  - { expect: Floor Request, at: incident, call: onward }
  - { send: Floor Release, from: bob }
  - { expect: Floor Release, at: incident, call: onward, proves: 29.380/6.5.4.3/relay-release }
