id: floor-participant/urgent-private-call
purpose: In a client's emergency private call, the radio's Floor Request shows the emergency.
needs: [participating-role, floor-control, private-call, emergency-private-call]
given:
  - { floor: alice, automatic: false }
  - { send: INVITE, from: alice, to: radio, headers: { Answer-Mode: Auto }, info: { emergency-ind: true, alert-ind: false } }
  - { use: radio-takes-call, with: { radio: radio } }
  - { expect: 200, at: alice }
  - { observe: call, user: radio, is: active, optional: true }
  - { send: Floor Idle, from: alice, fields: { indicator: emergency } }
steps:
  - { lmr: press, user: radio }
  - { expect: Floor Request, at: alice, fields: { indicator: { contains: emergency } }, proves: 29.380/6.4.4.4/request-indicator }
  - { send: Floor Deny, from: alice, fields: { cause: 6, indicator: emergency } }
  - { lmr: release, user: radio }
  # So that the device does not take the emergency into its next call.
  - { send: re-INVITE, from: alice, info: { emergency-ind: false } }
  - { expect: final, at: alice }
