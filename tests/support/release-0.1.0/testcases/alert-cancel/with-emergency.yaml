id: alert-cancel/with-emergency
purpose: An authorised cancel ends the alert and the group's emergency, and every member is told.
clause: 24.883/112.1.3.2
needs: [controlling-role, emergency-alert, emergency-call]
matrix:
  canceller:
    outside-the-call: { joined: [bob], outside: [carol, dispatcher], alerter: alice, origin: alice }
    in-the-call: { joined: [bob, dispatcher], outside: [carol], alerter: dispatcher, origin: ~ }
given:
  - { use: emergency-group-call, with: { group: fire, caller: alice, joined: "${joined}", outside: "${outside}" } }
  - { use: raise-alert, with: { group: fire, user: "${alerter}", told: [carol] } }
steps:
  - send: MESSAGE
    from: dispatcher
    to: fire
    info: { alert-ind: false, emergency-ind: false, originated-by: "${origin.id}" }
  # The dispatcher may be told like any other member, or not.
  - any_order:
      - { expect: 200, at: dispatcher, proves: 2e }
      - { use: alert-cancel-receipt, with: { group: fire, user: dispatcher, emergency: false } }
      - use: emergency-ends-for
        with:
          members: [alice, bob]
          alert: { not: true }
          advised: { alert-ind: false, originated-by: "${origin.id}" }
          proves: 24.883/112.1.3.2/2d-iii
      - expect: MESSAGE
        at: carol
        uri: ${carol.participating}
        info:
          mcptt-calling-user-id: ${dispatcher.id}
          mcptt-calling-group-id: ${fire.id}
          originated-by: ${origin.id}
          alert-ind: false
          emergency-ind: false
        proves: 2d-iv
  - any_order:
      - { never: MESSAGE, at: dave, proves: 2d-iv }
      - { never: BYE, at: [alice, bob], proves: 2d-iii }
  - { use: emergency-state, with: { group: fire, running: false, proves: 24.883/112.1.3.2/2d-i } }
