id: alert-cancel/alert-only
purpose: An authorised cancel of an alert is confirmed, and every affiliated member is told, and nobody else.
clause: 24.883/112.1.3.2
needs: [controlling-role, emergency-alert]
matrix:
  whose:
    own: { canceller: alice, origin: ~, emergency: ~, other: dispatcher }
    another: { canceller: dispatcher, origin: alice, emergency: ~, other: alice }
    # The group is not in emergency, and no branch says what the receipt then has to say of one.
    with-idle-emergency-cancel: { canceller: alice, origin: ~, emergency: false, other: dispatcher }
given:
  - { use: affiliate, with: { group: fire, users: [dispatcher, alice, bob, carol] } }
  - { use: raise-alert, with: { group: fire, user: alice, told: [dispatcher, bob, carol] } }
steps:
  - send: MESSAGE
    from: ${canceller}
    to: fire
    info: { alert-ind: false, emergency-ind: "${emergency}", originated-by: "${origin.id}" }
  - any_order:
      - { expect: 200, at: "${canceller}", proves: 2e }
      - { use: alert-cancel-receipt, with: { group: fire, user: "${canceller}" } }
      - use: alert-cancel-notification
        with:
          group: fire
          members: ["${other}", bob, carol]
          canceller: ${canceller}
          origin: ${origin}
          emergency: { not: true }
  - { never: MESSAGE, at: [dave, outsider], proves: 2c-ii }
