id: alert-cancel/partner-member
purpose: A member in a partner system is told of a cancelled alert through that system's entry point.
clause: 24.883/112.1.3.2
needs: [controlling-role, emergency-alert, partner-system]
given:
  - { use: affiliate, with: { group: fire, users: [alice, partner] } }
  - { use: raise-alert, with: { group: fire, user: alice, told: [partner] } }
steps:
  - { send: MESSAGE, from: alice, to: fire, info: { alert-ind: false } }
  - expect: MESSAGE
    at: partner
    uri: ${partner.participating}
    info: { mcptt-calling-group-id: "${fire.id}", alert-ind: false }
    proves: 2c-i
  - { expect: 200, at: alice }
