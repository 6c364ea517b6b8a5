id: floor/radio-indicator
purpose: In an ${call} call of the MCPTT system, a radio's Floor Request says what kind of call it is.
clause: 29.380/6.4.4.4
needs: [participating-role, floor-control, "${feature}"]
unless: ${police.affiliates-as}
matrix:
  call:
    emergency: { feature: emergency-call, raised: { emergency-ind: true, alert-ind: false }, ended: { emergency-ind: false } }
    imminent-peril: { feature: imminent-peril, raised: { imminentperil-ind: true }, ended: { imminentperil-ind: false } }
given:
  - { floor: police, automatic: false }
  - { use: affiliate-radio, with: { group: police, user: radio } }
  - { send: INVITE, from: alice, to: radio, group: police, info: "${raised}" }
  - { use: radio-acknowledges, with: { user: radio } }
  - { expect: 200, at: alice }
  - { observe: call, user: radio, is: active, optional: true }
  - { send: Floor Idle, from: police, fields: { indicator: "${call}" } }
steps:
  - { lmr: press, user: radio }
  - { expect: Floor Request, at: police, fields: { indicator: { contains: "${call}" } }, proves: request-indicator }
  - { send: Floor Deny, from: police, fields: { cause: 6, indicator: "${call}" } }
  - { lmr: release, user: radio }
  # So that the device does not take the group's state into its next call.
  - { send: re-INVITE, from: alice, info: "${ended}" }
  - { expect: final, at: alice }
