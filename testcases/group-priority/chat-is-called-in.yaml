id: group-priority/chat-is-called-in
purpose: In a chat group, ${state} re-invites those who have joined, and invites the other affiliated members.
clause: 24.379/10.1.2.4.1.1
needs: [controlling-role, chat-group, "${feature}"]
matrix:
  kind:
    emergency:
      { state: an emergency, feature: emergency-call, asked: { emergency-ind: true, alert-ind: false },
        begun: { emergency-ind: true }, value: "${priority.emergency}" }
    imminent-peril:
      { state: imminent peril, feature: imminent-peril, asked: { imminentperil-ind: true },
        begun: { imminentperil-ind: true }, value: "${priority.imminent-peril}" }
  by:
    first-member: { request: INVITE, target: ops, joined: [], outside: [bob, carol] }
    joining: { request: INVITE, target: ops, joined: [bob, dispatcher], outside: [carol] }
    upgrade: { request: re-INVITE, target: ~, joined: [bob], outside: [carol] }
given:
  - { use: affiliate, with: { group: ops, users: [alice, bob, carol] } }
  - { use: running-call, with: { group: ops, caller: bob, joined: [dispatcher] }, if: "${by} == joining" }
  - { use: running-call, with: { group: ops, caller: bob, joined: [alice] }, if: "${by} == upgrade" }
  - { use: end-priority-afterwards, with: { group: ops, user: alice, kind: "${kind}" } }
steps:
  - { send: "${request}", from: alice, to: "${target}", info: "${asked}" }
  - any_order:
      - { expect: 200, at: alice, proves: priority-call }
      - expect: re-INVITE
        at: ${joined}
        where: { info: "${begun}" }
        headers: &priority { Resource-Priority: { contains: "${value}" } }
        proves: priority-call
      - expect: INVITE
        at: ${outside}
        headers: *priority
        info: ${begun}
        checks: { info: { mcptt-calling-user-id: "${alice.id}" }, proves: priority-call }
        reply: 200
        proves: priority-call
