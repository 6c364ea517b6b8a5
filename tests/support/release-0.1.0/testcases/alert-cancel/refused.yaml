id: alert-cancel/refused
purpose: A user without the right cannot cancel an alert, and nobody hears of the attempt.
clause: 24.883/112.1.3.2
needs: [controlling-role, emergency-alert]
matrix:
  request:
    another: { canceller: carol, origin: alice, emergency: ~ }
    own: { canceller: carol, origin: ~, emergency: ~ }
    with-emergency-cancel: { canceller: carol, origin: alice, emergency: false }
    # The right to end an emergency is no right to end an alert.
    emergency-right-only: { canceller: bob, origin: alice, emergency: ~ }
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob, carol] } }
  - { use: raise-alert, with: { group: fire, user: alice, told: [bob, carol] } }
steps:
  - send: MESSAGE
    from: ${canceller}
    to: fire
    info: { alert-ind: false, emergency-ind: "${emergency}", originated-by: "${origin.id}" }
  - { expect: 403, at: "${canceller}", info: { alert-ind: true, emergency-ind: { not: true } }, proves: 1a-i }
  - { never: [MESSAGE, INVITE], proves: 1a-iii }
