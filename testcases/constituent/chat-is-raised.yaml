id: constituent/chat-is-raised
purpose: In a regrouped chat group, a member's upgrade is refused without the right, and with it reaches the other member.
clause: 24.379/10.1.2.5.1.6
needs: [non-controlling-role, emergency-call, chat-group, regrouped-chat-group]
given:
  - use: chat-in-temporary-group
  - { use: cancel-afterwards, with: { group: harbour, user: alice } }
steps:
  - { send: re-INVITE, from: bob, info: &asked { emergency-ind: true, alert-ind: false } }
  - { expect: 403, at: bob, info: { emergency-ind: false }, proves: upgrade }
  - { send: re-INVITE, from: alice, info: *asked }
  - { expect: 200, at: alice, proves: upgrade }
  - expect: re-INVITE
    at: bob
    where: { info: { emergency-ind: true } }
    headers: { Resource-Priority: { contains: "${priority.emergency}" } }
    proves: upgrade
