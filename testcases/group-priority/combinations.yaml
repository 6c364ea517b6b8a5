id: group-priority/combinations
purpose: Each set of indicators that cannot go together is refused, in a call as at its start.
needs: [controlling-role, emergency-call, imminent-peril, "${feature}"]
matrix:
  kind: { prearranged: { group: fire, feature: ~ }, chat: { group: ops, feature: chat-group } }
given:
  - { use: affiliate, with: { group: "${group}", users: [alice, bob] } }
  - { use: cancel-afterwards, with: { group: "${group}", user: alice } }
steps:
  - { send: INVITE, from: alice, to: "${group}", info: { imminentperil-ind: true, alert-ind: false } }
  - &refused { expect: 403, at: alice, warning: 150, proves: 24.379/6.3.3.1/combinations }
  - { use: running-call, with: { group: "${group}", caller: alice, joined: [bob] } }
  - { send: re-INVITE, from: alice, info: { emergency-ind: true } }
  - *refused
  - { send: re-INVITE, from: alice, info: { emergency-ind: false, imminentperil-ind: true } }
  - *refused
  - { never: [re-INVITE, MESSAGE], where: { info: { emergency-ind: true } }, proves: 24.379/6.3.3.1/combinations }
