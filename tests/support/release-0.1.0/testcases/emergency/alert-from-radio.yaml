id: emergency/alert-from-radio
purpose: A radio's alert reaches the affiliated members.
clause: 24.379/12.1.3.1
needs: [controlling-role, emergency-alert]
given:
  - { use: affiliate-radio, with: { group: fire, user: radio } }
  - { use: affiliate, with: { group: fire, users: [bob, carol] } }
  - { use: cancel-afterwards, with: { group: fire, user: radio } }
steps:
  - { lmr: alert, user: radio, group: fire }
  - expect: MESSAGE
    at: [bob, carol]
    info: { alert-ind: true, mcptt-calling-user-id: "${radio.id}", mcptt-calling-group-id: "${fire.id}" }
    proves: from-radio
  - { never: MESSAGE, at: dave, proves: from-radio }
