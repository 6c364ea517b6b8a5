id: group-priority/alert-denied
purpose: An emergency goes ahead without the alert that its user may not raise, and he is told so after the ACK.
needs: [controlling-role, emergency-call, call-restrictions, "${feature}"]
matrix:
  by:
    calling: { group: guarded, feature: ~, request: INVITE, target: guarded, told: INVITE }
    joining: { group: guarded, feature: late-entry, request: INVITE, target: guarded, told: re-INVITE }
    upgrade: { group: guarded, feature: ~, request: re-INVITE, target: ~, told: re-INVITE }
    chat: { group: guarded-chat, feature: chat-group, request: INVITE, target: guarded-chat, told: INVITE }
given:
  - { use: affiliate, with: { group: "${group}", users: [no-alerter, bob] }, if: "${told} == INVITE" }
  - { use: group-call, with: { group: guarded, caller: alice, joined: [bob], outside: [no-alerter] }, if: "${by} == joining" }
  - { use: group-call, with: { group: guarded, caller: no-alerter, joined: [bob] }, if: "${by} == upgrade" }
  - { use: cancel-afterwards, with: { group: "${group}", user: no-alerter } }
steps:
  - { send: "${request}", from: no-alerter, to: "${target}", info: { emergency-ind: true, alert-ind: true }, ack: false }
  - any_order:
      - use: info-follows
        with: { user: no-alerter, told: { emergency-ind: true, alert-ind: false }, proves: 24.379/6.3.3.1.18/alert-denied }
      - expect: ${told}
        at: bob
        where: { info: { emergency-ind: true } }
        info: { alert-ind: false }
        reply: 200
        proves: 24.379/10.1.1.4.1.1/with-alert
