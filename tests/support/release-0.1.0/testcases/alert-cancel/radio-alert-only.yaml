id: alert-cancel/radio-alert-only
purpose: When a radio cancels its alert, every affiliated member is told whose alert it was.
clause: 24.883/112.1.3.2
needs: [controlling-role, emergency-alert]
given:
  - { use: affiliate-radio, with: { group: fire, user: radio } }
  - { use: affiliate, with: { group: fire, users: [bob, carol] } }
  - { use: raise-alert, with: { group: fire, user: radio, told: [bob, carol] } }
steps:
  - { lmr: cancel, user: radio, group: fire, alert: true }
  - expect: MESSAGE
    at: [bob, carol]
    uri: ${each.participating}
    info:
      originated-by: ${radio.id}
      mcptt-calling-user-id: { optional: "${radio.id}" }
      mcptt-calling-group-id: ${fire.id}
      alert-ind: false
      emergency-ind: { not: true }
    proves: out-2a
  - { never: MESSAGE, at: dave, proves: out-2a }
