id: emergency/with-alert
purpose: An alert that is raised with an emergency reaches the members with it, from the start or by re-INVITE.
clause: 24.379/6.3.3.1
needs: [controlling-role, emergency-call, emergency-alert]
matrix:
  start: { with-the-call: { message: INVITE, group: fire }, by-upgrade: { message: re-INVITE, group: ~ } }
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob, carol] }, if: "${message} == INVITE" }
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob, carol] }, if: "${message} == re-INVITE" }
  - { use: cancel-afterwards, with: { group: fire, user: alice } }
steps:
  - send: ${message}
    from: alice
    to: ${group}
    info: { emergency-ind: true, alert-ind: true }
    parts: { type: application/vnd.3gpp.mcptt-location-info+xml, file: bodies/emergency-location.xml }
  - expect: ${message}
    at: [bob, carol]
    where: { info: { emergency-ind: true } }
    info: { alert-ind: true, mc-org: "${alice.organisation}" }
    xml: { type: application/vnd.3gpp.mcptt-location-info+xml, like: { file: bodies/emergency-location.xml } }
    reply: 200
    proves: [emergency-with-alert, 24.379/10.1.1.4.1.1/with-alert]
  - { expect: 200, at: alice, proves: emergency-with-alert }
