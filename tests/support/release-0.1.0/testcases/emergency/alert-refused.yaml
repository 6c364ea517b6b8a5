id: emergency/alert-refused
purpose: An alert without the right, or without the service identifier, is refused and reaches nobody.
clause: 24.379/12.1.3.1
needs: [controlling-role, emergency-alert]
matrix:
  reason:
    no-right: { user: carol, tags: ~, indicator: false }
    no-service-tag: { user: alice, tags: "*;+g.3gpp.mcptt;require;explicit", indicator: ~ }
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob, carol] } }
  - { use: cancel-afterwards, with: { group: fire, user: "${user}" } }
steps:
  - send: MESSAGE
    from: ${user}
    to: fire
    headers: { Accept-Contact: "${tags}" }
    info: { alert-ind: true }
    parts: { type: application/vnd.3gpp.mcptt-location-info+xml, file: bodies/emergency-location.xml }
  - { expect: 403, at: "${user}", info: { alert-ind: "${indicator}" }, proves: refused }
  - { never: MESSAGE, proves: refused }
