id: floor/pre-emption
purpose: A pre-emptive request takes the floor from the talker.
clause: 24.380/6.3.4
needs: [controlling-role, floor-control, floor-pre-emption]
if: ${fire.on-override} == revoke
given:
  - { use: group-call, with: { group: fire, caller: dispatcher, joined: [alice, bob] } }
  - { use: floor-is-ready, with: { members: [dispatcher, alice, bob] } }
  - { use: take-floor, with: { user: alice } }
  - { hear: alice, at: bob }
steps:
  - { send: Floor Request, from: dispatcher, as: asked }
  - { expect: Floor Revoke, at: alice, fields: { cause: 4 }, proves: [pre-emption, 29.380/6.3.4.4.7/pre-empted-revoked] }
  - { expect: Floor Granted, at: dispatcher, proves: pre-emption }
  - { talk: dispatcher }
  - { expect: Floor Taken, at: [alice, bob], where: { fields: { granted-party: "${dispatcher.id}" } }, proves: pre-emption }
  - { hear: dispatcher, at: [alice, bob], proves: pre-emption }
  - { never: Floor Revoke, at: [bob, dispatcher], since: asked, for: 0s, proves: 29.380/6.3.4.4.7/pre-empted-revoked }
