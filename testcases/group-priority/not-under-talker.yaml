id: group-priority/not-under-talker
purpose: An emergency cannot be ended while the user who is in it talks, and can be afterwards.
clause: 24.379/10.1.1.4.7
needs: [controlling-role, emergency-call, floor-control]
given:
  - { use: emergency-group-call, with: { group: fire, caller: alice, joined: [dispatcher] } }
  - { use: floor-is-ready, with: { members: [alice, dispatcher] } }
  - { use: take-floor, with: { user: alice } }
  - { hear: alice, at: dispatcher }
steps:
  - { send: re-INVITE, from: dispatcher, info: { emergency-ind: false } }
  - { expect: 403, at: dispatcher, info: { emergency-ind: true }, proves: cancel-while-talking }
  - { send: Floor Release, from: alice }
  - { expect: Floor Idle, at: dispatcher }
  - { send: re-INVITE, from: dispatcher, info: { emergency-ind: false } }
  - { expect: 200, at: dispatcher, proves: cancel-while-talking }
