id: floor/ack
purpose: A Floor Release that asks for an acknowledgement gets one.
clause: 24.380/6.3.5
needs: [controlling-role, floor-control]
given:
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
  - { use: floor-is-ready, with: { members: [alice, bob] } }
  - { use: take-floor, with: { user: alice } }
steps:
  - { send: Floor Release, from: alice, fields: { ack-required: true } }
  - { expect: Floor Ack, at: alice, fields: { source: controlling, acknowledges: Floor Release }, proves: [ack, 29.380/6.3.5.5.3/release-ack] }
