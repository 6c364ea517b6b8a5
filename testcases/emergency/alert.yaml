id: emergency/alert
purpose: An authorised alert is confirmed and reaches the other affiliated members, without putting the group in emergency.
clause: 24.379/12.1.3.1
needs: [controlling-role, emergency-alert]
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob, carol] } }
  - { use: cancel-afterwards, with: { group: fire, user: alice } }
steps:
  - send: MESSAGE
    from: alice
    to: fire
    info: { alert-ind: true }
    parts: { type: application/vnd.3gpp.mcptt-location-info+xml, file: bodies/emergency-location.xml }
  - any_order:
      - { expect: 200, at: alice, proves: receipt }
      - expect: MESSAGE
        at: alice
        where: { info: { alert-ind-rcvd: present } }
        info: { alert-ind: true, alert-ind-rcvd: true, mcptt-client-id: "${alice.client}" }
        proves: receipt
      - expect: MESSAGE
        at: [bob, carol]
        info:
          alert-ind: true
          mcptt-calling-user-id: ${alice.id}
          mcptt-calling-group-id: ${fire.id}
        xml: { type: application/vnd.3gpp.mcptt-location-info+xml, like: { file: bodies/emergency-location.xml } }
        proves: notification
  - any_order:
      - { never: MESSAGE, at: dave, proves: notification }
      - { never: MESSAGE, at: alice, where: { info: { alert-ind: true, alert-ind-rcvd: absent } }, proves: notification }
  # With no call, only the next one shows the group's state.
  - { send: INVITE, from: bob, to: fire }
  - { expect: INVITE, at: carol, info: { emergency-ind: { not: true } }, reply: 200, proves: receipt }
  - { expect: 200, at: bob }
