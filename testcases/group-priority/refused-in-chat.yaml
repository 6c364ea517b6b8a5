id: group-priority/refused-in-chat
purpose: In a chat group, a member without the right can neither join with ${state} nor upgrade to it.
clause: 24.379/6.3.3.1
needs: [controlling-role, chat-group, "${feature}"]
matrix:
  kind:
    emergency:
      { state: an emergency, feature: emergency-call, requirement: emergency-refused,
        asked: { emergency-ind: true, alert-ind: false }, told: { emergency-ind: false, alert-ind: false } }
    imminent-peril:
      { state: imminent peril, feature: imminent-peril, requirement: imminent-peril-refused,
        asked: { imminentperil-ind: true }, told: { imminentperil-ind: false } }
given:
  - { use: running-call, with: { group: ops, caller: alice, joined: [carol], outside: [bob] } }
  - { use: end-priority-afterwards, with: { group: ops, user: carol, kind: "${kind}" } }
steps:
  - { send: INVITE, from: bob, to: ops, info: "${asked}" }
  - { expect: 403, at: bob, info: "${told}", proves: "${requirement}" }
  - { send: re-INVITE, from: carol, info: "${asked}" }
  - { expect: 403, at: carol, info: "${told}", proves: "${requirement}" }
  - { never: [INVITE, MESSAGE, BYE], proves: "${requirement}" }
