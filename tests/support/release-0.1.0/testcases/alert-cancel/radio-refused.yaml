id: alert-cancel/radio-refused
purpose: A radio's cancel without the right reaches nobody and ends nothing.
clause: 24.883/112.1.3.2
needs: [controlling-role, emergency-alert, emergency-call]
matrix:
  request:
    alert: { canceller: radio-4, emergency: false }
    both: { canceller: radio-4, emergency: true }
    emergency-right-only: { canceller: radio-3, emergency: false }
given:
  - { use: affiliate-radio, with: { group: fire, user: "${canceller}" } }
  - { use: emergency-group-call, with: { group: fire, caller: alice, joined: [bob], outside: [carol] } }
  - { use: raise-alert, with: { group: fire, user: alice, told: [bob, carol] } }
steps:
  - lmr: cancel
    user: ${canceller}
    group: fire
    alert: true
    emergency: ${emergency}
    originated-by: alice
    result: any
  - any_order:
      - { never: [MESSAGE, BYE], proves: out-1a }
      - { never: re-INVITE, where: { info: { emergency-ind: false } }, proves: out-1a }
  - { use: emergency-state, with: { group: fire, running: true, proves: 24.883/112.1.3.2/out-1a } }
