id: alert-cancel/emergency-only
purpose: A user who may cancel the emergency but not the alert ends the emergency alone.
clause: 24.883/112.1.3.2
needs: [controlling-role, emergency-alert, emergency-call, emergency-cancel-right]
matrix:
  whose: { another: { origin: alice }, own: { origin: ~ } }
given:
  - { use: emergency-group-call, with: { group: fire, caller: alice, joined: [dispatcher], outside: [bob, carol] } }
  - { use: raise-alert, with: { group: fire, user: alice, told: [bob, carol] } }
steps:
  - { send: MESSAGE, from: bob, to: fire, info: { alert-ind: false, emergency-ind: false, originated-by: "${origin.id}" } }
  # Step vi stops the procedure before the receipt of step vii, so it may be missing.
  - expect: MESSAGE
    at: bob
    where: { info: { alert-ind-rcvd: present } }
    optional: true
    info: { alert-ind: true, alert-ind-rcvd: true, emergency-ind: false, mcptt-client-id: "${bob.client}" }
    proves: 1b-viii
  - any_order:
      - { expect: 200, at: bob, proves: 1b-v }
      - use: emergency-ends-for
        with: { members: [alice, dispatcher], alert: { not: false }, proves: 24.883/112.1.3.2/1b-iii }
      - expect: MESSAGE
        at: carol
        info:
          mcptt-calling-user-id: ${bob.id}
          mcptt-calling-group-id: ${fire.id}
          emergency-ind: false
          alert-ind: { not: false }
        proves: 1b-iv
  - any_order:
      - { never: MESSAGE, at: dave, proves: 1b-iv }
      # A MESSAGE that names no group is no notification, so it has to say that it is a receipt.
      - never: MESSAGE
        at: bob
        where: { info: { alert-ind-rcvd: absent, mcptt-calling-group-id: absent } }
        proves: 1b-viii
      - { never: BYE, at: [alice, dispatcher], proves: 1b-iii }
  - { use: emergency-is-over, with: { group: fire, initiator: alice, proves: 24.883/112.1.3.2/1b-i } }
