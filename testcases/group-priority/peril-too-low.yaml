id: group-priority/peril-too-low
purpose: A user who asks for imminent peril during an emergency is told, after the ACK, that the emergency goes on.
clause: 24.379/6.3.3.1.18
needs: [controlling-role, emergency-call, imminent-peril, late-entry, "${feature}"]
matrix:
  way:
    joining: { group: fire, feature: ~, request: INVITE, target: fire, joined: [bob], outside: [alice] }
    chat: { group: ops, feature: chat-group, request: re-INVITE, target: ~, joined: [bob, alice], outside: [] }
given:
  - { use: running-call, with: { group: "${group}", caller: dispatcher, joined: "${joined}", outside: "${outside}" } }
  - { use: raise-priority, with: { group: "${group}", user: dispatcher, kind: emergency, joined: "${joined}", outside: "${outside}" } }
steps:
  - { send: "${request}", from: alice, to: "${target}", info: { imminentperil-ind: true }, ack: false }
  - use: info-follows
    with: { user: alice, told: { emergency-ind: true, imminentperil-ind: false }, proves: 24.379/6.3.3.1.18/peril-in-emergency }
  - never: [re-INVITE, MESSAGE]
    where: { info: { imminentperil-ind: true } }
    proves: peril-in-emergency
