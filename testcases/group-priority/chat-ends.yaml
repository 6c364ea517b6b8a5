id: group-priority/chat-ends
purpose: In a chat group only a user with the right ends ${state}, and all affiliated members are told.
clause: 24.379/10.1.2.4.1.2
needs: [controlling-role, chat-group, "${feature}"]
matrix:
  kind:
    emergency: { state: an emergency, feature: emergency-call, ended: { emergency-ind: false } }
    imminent-peril: { state: imminent peril, feature: imminent-peril, ended: { imminentperil-ind: false } }
given:
  - { use: running-call, with: { group: ops, caller: alice, joined: [dispatcher, carol], outside: [bob] } }
  - { use: raise-priority, with: { group: ops, user: alice, kind: "${kind}", joined: [dispatcher, carol], outside: [bob] } }
steps:
  - { send: re-INVITE, from: carol, info: "${ended}" }
  - { expect: 403, at: carol, proves: cancel }
  - { never: [re-INVITE, MESSAGE], where: { info: "${ended}" }, for: "${timers.quiet} * 0.5", proves: cancel }
  - { send: re-INVITE, from: dispatcher, info: "${ended}" }
  - any_order:
      - { expect: 200, at: dispatcher, proves: cancel }
      - expect: re-INVITE
        at: [alice, carol]
        where: { info: "${ended}" }
        headers: { Resource-Priority: { contains: "${priority.normal}" } }
        proves: cancel
      - { expect: MESSAGE, at: bob, where: { info: "${ended}" }, proves: cancel }
