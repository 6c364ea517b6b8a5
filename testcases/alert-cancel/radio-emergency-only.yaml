id: alert-cancel/radio-emergency-only
purpose: A radio that may cancel the emergency but not the alert ends the emergency alone.
clause: 24.883/112.1.3.2
needs: [controlling-role, emergency-alert, emergency-call, emergency-cancel-right]
given:
  - { use: affiliate-radio, with: { group: fire, user: radio-3 } }
  - { use: emergency-group-call, with: { group: fire, caller: alice, joined: [bob], outside: [carol] } }
  - { use: raise-alert, with: { group: fire, user: alice, told: [carol] } }
steps:
  - { lmr: cancel, user: radio-3, group: fire, alert: true, emergency: true, originated-by: alice, result: any }
  - any_order:
      - use: emergency-ends-for
        with: { members: [alice, bob], alert: { not: false }, proves: 24.883/112.1.3.2/out-1b-ii }
      - expect: MESSAGE
        at: carol
        info:
          mcptt-calling-user-id: ${radio-3.id}
          mcptt-calling-group-id: ${fire.id}
          emergency-ind: false
          alert-ind: { not: false }
        proves: out-1b-iii
  - { never: MESSAGE, at: dave, proves: out-1b-iii }
  - { use: emergency-is-over, with: { group: fire, initiator: alice, proves: 24.883/112.1.3.2/out-1b-i } }
