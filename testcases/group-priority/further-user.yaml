id: group-priority/further-user
purpose: When a further user is in ${state} too, the other affiliated members are told, in the call and outside it.
clause: 24.379/10.1.1.4.7
needs: [controlling-role, late-entry, "${feature}", "${group-feature}"]
matrix:
  kind:
    emergency:
      { state: an emergency, feature: emergency-call, asked: { emergency-ind: true, alert-ind: false }, begun: { emergency-ind: true } }
    imminent-peril:
      { state: imminent peril, feature: imminent-peril, asked: { imminentperil-ind: true }, begun: { imminentperil-ind: true } }
  by:
    upgrade: { group: fire, group-feature: ~, request: re-INVITE, target: ~, joined: [bob, dispatcher], outside: [carol] }
    joining: { group: fire, group-feature: ~, request: INVITE, target: fire, joined: [bob], outside: [carol, dispatcher] }
    chat: { group: ops, group-feature: chat-group, request: re-INVITE, target: ~, joined: [bob, dispatcher], outside: [carol] }
given:
  - { use: running-call, with: { group: "${group}", caller: alice, joined: "${joined}", outside: "${outside}" } }
  - { use: raise-priority, with: { group: "${group}", user: alice, kind: "${kind}", joined: "${joined}", outside: "${outside}" } }
steps:
  - { send: "${request}", from: dispatcher, to: "${target}", info: "${asked}" }
  - any_order:
      - { expect: 200, at: dispatcher, proves: second-emergency }
      - expect: MESSAGE
        at: [alice, bob, carol]
        info: ${begun}
        # Only this procedure names the user.
        checks:
          - { info: { mcptt-calling-user-id: "${dispatcher.id}" }, if: ["${kind} == emergency", "${by} == upgrade"], proves: second-emergency }
        proves: second-emergency
