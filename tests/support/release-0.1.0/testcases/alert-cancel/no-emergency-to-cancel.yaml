id: alert-cancel/no-emergency-to-cancel
purpose: An authorised cancel of an alert, and of an emergency that is not running, is still confirmed.
clause: 24.883/112.1.3.2
needs: [controlling-role, emergency-alert]
given:
  - { use: affiliate, with: { group: fire, users: [dispatcher, alice] } }
  - { use: raise-alert, with: { group: fire, user: alice } }
steps:
  - send: MESSAGE
    from: dispatcher
    to: fire
    info: { alert-ind: false, emergency-ind: false, originated-by: "${alice.id}" }
  # Neither step 2c nor 2d fits, so members may be told or not.
  - any_order:
      - { expect: 200, at: dispatcher, proves: 2e }
      - { use: alert-cancel-receipt, with: { group: fire, user: dispatcher } }
