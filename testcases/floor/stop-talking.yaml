id: floor/stop-talking
purpose: A client who talks for longer than the stop-talking time is revoked.
clause: 29.380/6.3.4.4.4
needs: [controlling-role, floor-control]
given:
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
  - { use: floor-is-ready, with: { members: [alice, bob] } }
  - { send: Floor Request, from: alice }
  - { expect: Floor Granted, at: alice }
steps:
  - { talk: alice, as: began }
  - { expect: Floor Revoke, at: alice, after: "${floor.stop-talking}", since: began, fields: { cause: 2 }, proves: stop-talking }
  - { expect: Floor Idle, at: bob, proves: stop-talking }
