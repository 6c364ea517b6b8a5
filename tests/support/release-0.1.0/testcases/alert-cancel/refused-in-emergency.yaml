id: alert-cancel/refused-in-emergency
purpose: A user with neither right ends neither the alert nor the running emergency, and is told that both go on.
clause: 24.883/112.1.3.2
needs: [controlling-role, emergency-alert, emergency-call]
matrix:
  request:
    both: { canceller: carol, emergency: false }
    alert-only: { canceller: bob, emergency: ~ }
given:
  - { use: emergency-group-call, with: { group: fire, caller: alice, joined: [dispatcher], outside: [bob, carol] } }
  - { use: raise-alert, with: { group: fire, user: alice, told: [dispatcher, bob, carol] } }
steps:
  - send: MESSAGE
    from: ${canceller}
    to: fire
    info: { alert-ind: false, emergency-ind: "${emergency}", originated-by: "${alice.id}" }
  - expect: 403
    at: ${canceller}
    info: { alert-ind: true }
    proves: 1a-i
    checks:
      - { info: { emergency-ind: true }, proves: 1a-ii, if: "${request} == both" }
  - any_order:
      - { never: [MESSAGE, BYE], proves: 1a-iii }
      - { never: re-INVITE, where: { info: { emergency-ind: false } }, proves: 1a-iii }
  - { use: emergency-state, with: { group: fire, running: true, proves: 24.883/112.1.3.2/1a-iii } }
