id: alert-cancel/radio-with-emergency
purpose: A radio with both rights ends its alert and the group's emergency, and every member is told.
clause: 24.883/112.1.3.2
needs: [controlling-role, emergency-alert, emergency-call, emergency-cancel-right]
given:
  - { use: affiliate-radio, with: { group: fire, user: radio } }
  - { use: emergency-group-call, with: { group: fire, caller: alice, joined: [bob], outside: [carol] } }
  - { use: raise-alert, with: { group: fire, user: radio, told: [carol] } }
steps:
  - { lmr: cancel, user: radio, group: fire, alert: true, emergency: true }
  - any_order:
      - use: emergency-ends-for
        with:
          members: [alice, bob]
          alert: { not: true }
          advised: { alert-ind: false }
          proves: 24.883/112.1.3.2/out-2b-iii
      - expect: MESSAGE
        at: carol
        info:
          mcptt-calling-user-id: ${radio.id}
          originated-by: { optional: "${radio.id}" }
          mcptt-calling-group-id: ${fire.id}
          alert-ind: false
          emergency-ind: false
        proves: out-2b-iv
  - { never: MESSAGE, at: dave, proves: out-2b-iv }
  - { use: emergency-is-over, with: { group: fire, initiator: alice, proves: 24.883/112.1.3.2/out-2b-i } }
