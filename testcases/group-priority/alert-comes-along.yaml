id: group-priority/alert-comes-along
purpose: The news of an upgrade says whether an alert came with it, to participants and to members outside the call.
clause: 24.379/10.1.1.4.1.1
needs: [controlling-role, emergency-call, emergency-alert]
matrix:
  alert:
    raised: { flag: true, outside: true, organisation: "${alice.organisation}" }
    none: { flag: false, outside: { not: true }, organisation: ~ }
given:
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob], outside: [carol] } }
  - { use: cancel-afterwards, with: { group: fire, user: alice } }
steps:
  - send: re-INVITE
    from: alice
    info: { emergency-ind: true, alert-ind: "${flag}" }
    parts: { type: application/vnd.3gpp.mcptt-location-info+xml, file: bodies/emergency-location.xml }
  - any_order:
      - { expect: 200, at: alice, warning: { not: 149 }, proves: with-alert }
      - expect: re-INVITE
        at: bob
        where: { info: { emergency-ind: true } }
        info: { alert-ind: "${flag}", mc-org: "${organisation}" }
        proves: with-alert
      - expect: MESSAGE
        at: carol
        where: { info: { emergency-ind: true } }
        info: { alert-ind: "${outside}", mcptt-calling-user-id: "${alice.id}" }
        checks:
          - headers:
              Accept-Contact: { all: [{ params: { +g.3gpp.mcptt: present } }, { params: { +g.3gpp.icsi-ref: present } }] }
              P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
              P-Asserted-Identity: ${fire.controlling}
            proves: 24.379/6.3.3.1.11/headers
        proves: 24.379/10.1.1.4.7/told-outside
