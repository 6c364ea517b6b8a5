id: client-access/alert
purpose: A client's alert in a group of the IWF is confirmed and reaches another client, who can cancel it.
clause: 24.379/12.1.3.1
needs: [client-access, controlling-role, affiliation, emergency-alert]
clients: [alice, dispatcher]
given:
  - { use: client-affiliates, with: { user: alice, group: fire } }
  - { use: client-affiliates, with: { user: dispatcher, group: fire } }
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
        where: { info: { alert-ind-rcvd: true } }
        info: { alert-ind: true }
        proves: receipt
      - expect: MESSAGE
        at: dispatcher
        info: { alert-ind: true, mcptt-calling-user-id: "${alice.id}" }
        proves: notification
  - { send: MESSAGE, from: dispatcher, to: fire, info: { alert-ind: false, originated-by: "${alice.id}" } }
  - { expect: 200, at: dispatcher }
  - { expect: MESSAGE, at: alice, where: { info: { alert-ind: false } }, info: { originated-by: "${alice.id}" } }
