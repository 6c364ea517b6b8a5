id: alert-cancel/emergency-stays
purpose: An alert cancel that does not ask to end the emergency, or may not, ends the alert alone.
clause: 24.883/112.1.3.2
needs: [controlling-role, emergency-alert, emergency-call]
matrix:
  request:
    not-asked: { canceller: dispatcher, caller: alice, origin: alice, emergency: ~, receipt: unasked, stays: 2c-ii }
    not-allowed: { canceller: alice, caller: dispatcher, origin: ~, emergency: false, receipt: true, stays: 2j-ii }
given:
  - use: emergency-group-call
    with: { group: fire, caller: "${caller}", joined: [bob], outside: [carol, "${canceller}"] }
  - { use: raise-alert, with: { group: fire, user: alice, told: [carol] } }
steps:
  - send: MESSAGE
    from: ${canceller}
    to: fire
    info: { alert-ind: false, emergency-ind: "${emergency}", originated-by: "${origin.id}" }
  - any_order:
      - { expect: 200, at: "${canceller}", proves: 2e }
      - { use: alert-cancel-receipt, with: { group: fire, user: "${canceller}", emergency: "${receipt}" } }
      - use: alert-cancel-notification
        with: { group: fire, members: [carol], canceller: "${canceller}", origin: "${origin}", emergency: { not: false } }
  # Members in the call may hear of the alert's end, but not of the emergency's.
  - any_order:
      - { never: [re-INVITE, MESSAGE], where: { info: { emergency-ind: false } }, proves: "${stays}" }
      - { never: MESSAGE, at: dave, proves: 2c-ii }
  - { use: emergency-state, with: { group: fire, running: true, proves: "24.883/112.1.3.2/${stays}" } }
