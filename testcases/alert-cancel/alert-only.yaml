id: alert-cancel/alert-only
purpose: An authorised cancel of an alert is confirmed, and every affiliated member is told, and nobody else.
clause: 24.883/112.1.3.2
needs: [controlling-role, emergency-alert]
matrix:
  whose:
    own: { canceller: alice, origin: ~, emergency: ~ }
    another: { canceller: dispatcher, origin: alice, emergency: ~ }
    # The group is not in emergency, and no branch says what the receipt then has to say of one.
    with-idle-emergency-cancel: { canceller: alice, origin: ~, emergency: false }
given:
  - { use: affiliate, with: { group: fire, users: [dispatcher, alice, bob, carol] } }
  - { use: raise-alert, with: { group: fire, user: alice } }
steps:
  - send: MESSAGE
    from: ${canceller}
    to: fire
    info: { alert-ind: false, emergency-ind: "${emergency}", originated-by: "${origin.id}" }
  - any_order:
      - { expect: 200, at: "${canceller}", proves: 2e }
      - { use: alert-cancel-receipt, with: { user: "${canceller}" } }
      - use: alert-cancel-notification
        with: { group: fire, members: [bob, carol], canceller: "${canceller}", origin: "${origin}" }
  - { never: MESSAGE, at: [dave, outsider], proves: 2c-ii }
