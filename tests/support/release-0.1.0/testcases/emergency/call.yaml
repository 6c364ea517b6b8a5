id: emergency/call
purpose: An authorised emergency call invites the members as an emergency.
clause: 24.379/6.3.3.1
needs: [controlling-role, emergency-call]
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob, carol] } }
  - { use: cancel-afterwards, with: { group: fire, user: alice } }
steps:
  - { send: INVITE, from: alice, to: fire, info: { emergency-ind: true, alert-ind: false } }
  - expect: INVITE
    at: [bob, carol]
    headers: { Resource-Priority: { contains: "${priority.emergency}" } }
    info: { emergency-ind: true, alert-ind: { not: true }, mcptt-calling-user-id: "${alice.id}" }
    reply: 200
    proves: emergency-call
  - { expect: 200, at: alice, proves: emergency-call }
