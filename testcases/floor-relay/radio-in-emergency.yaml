id: floor-relay/radio-in-emergency
purpose: In an emergency call of the temporary group, a radio's Floor Request says so and keeps to the negotiated priority.
clause: 29.380/6.5.4.2A
needs: [non-controlling-role, floor-control, emergency-call]
given:
  - { floor: incident, automatic: false }
  - { use: affiliate-radio, with: { group: north, user: radio } }
  - send: INVITE
    from: dispatcher
    to: north
    group: incident
    info: { emergency-ind: true, alert-ind: false }
    sdp: { floor-params: mc_priority=2 }
  - { use: radio-joins, with: { user: radio } }
  - { expect: 200, at: dispatcher }
  - { send: Floor Idle, from: incident, fields: { indicator: emergency temporary-group } }
steps:
  - { lmr: press, user: radio }
  - expect: Floor Request
    at: incident
    fields: { indicator: { contains: emergency }, priority: { optional: { range: [0, 2] } } }
    proves: radio-request
  - { send: Floor Deny, from: incident, fields: { cause: 6 } }
  - { lmr: release, user: radio }
  # So that the device does not take the group's state into its next call.
  - { send: re-INVITE, from: dispatcher, info: { emergency-ind: false } }
  - { expect: final, at: dispatcher }
