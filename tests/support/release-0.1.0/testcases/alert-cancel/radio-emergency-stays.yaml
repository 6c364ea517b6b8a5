id: alert-cancel/radio-emergency-stays
purpose: A radio that may cancel the alert but not the emergency ends the alert; members hear that the emergency goes on.
clause: 24.883/112.1.3.2
needs: [controlling-role, emergency-alert, emergency-call]
given:
  - { use: affiliate-radio, with: { group: fire, user: radio-2 } }
  - { use: emergency-group-call, with: { group: fire, caller: alice, joined: [bob], outside: [carol] } }
  - { use: raise-alert, with: { group: fire, user: alice, told: [carol] } }
steps:
  - { lmr: cancel, user: radio-2, group: fire, alert: true, emergency: true, originated-by: alice, result: any }
  - expect: MESSAGE
    at: carol
    info: { emergency-ind: true, mcptt-calling-group-id: "${fire.id}" }
    proves: out-2c
    checks:
      # The text names the radio here, even when the alert was someone else's.
      - { info: { alert-ind: false, originated-by: { one_of: ["${radio-2.id}", "${alice.id}"] } }, proves: out-2a }
  - { never: [re-INVITE, MESSAGE], where: { info: { emergency-ind: false } }, proves: out-2c }
  - { use: emergency-state, with: { group: fire, running: true, proves: 24.883/112.1.3.2/out-2c } }
