id: emergency/join
purpose: A member who joins a running call with ${state} has the participants re-invited so.
clause: 24.379/6.3.3.1
needs: [controlling-role, late-entry, "${feature}"]
matrix:
  kind:
    emergency:
      { state: an emergency, feature: emergency-call, asked: { emergency-ind: true, alert-ind: false },
        begun: { emergency-ind: true } }
    imminent-peril:
      { state: imminent peril, feature: imminent-peril, asked: { imminentperil-ind: true },
        begun: { imminentperil-ind: true } }
given:
  - { use: group-call, with: { group: fire, caller: bob, joined: [carol], outside: [alice] } }
  - { use: end-priority-afterwards, with: { group: fire, user: alice, kind: "${kind}" } }
steps:
  - { send: INVITE, from: alice, to: fire, info: "${asked}" }
  - any_order:
      - { expect: 200, at: alice, checks: { warning: 123, proves: &joiner 24.379/10.1.1.4.2/urgent-joiner }, proves: priority-join }
      - expect: re-INVITE
        at: [bob, carol]
        where: { info: "${begun}" }
        info: { mcptt-calling-user-id: "${alice.id}" }
        proves: [priority-join, *joiner]
