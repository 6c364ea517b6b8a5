id: group-priority/alert-stays
purpose: A user who may end the emergency and not the alert is told, after the ACK, that the alert goes on.
clause: 24.379/6.3.3.1.18
needs: [controlling-role, emergency-call, emergency-alert, emergency-cancel-right, "${feature}"]
matrix:
  kind: { prearranged: { group: fire, feature: ~ }, chat: { group: ops, feature: chat-group } }
given:
  - { use: running-call, with: { group: "${group}", caller: alice, joined: [bob] } }
  - { use: raise-priority, with: { group: "${group}", user: alice, kind: emergency, joined: [bob] } }
  - { use: raise-alert, with: { group: "${group}", user: alice, told: [bob] } }
steps:
  - { send: re-INVITE, from: bob, info: { emergency-ind: false, alert-ind: false, originated-by: "${alice.id}" }, ack: false }
  - { use: info-follows, with: { user: bob, told: { alert-ind: true }, proves: &stays 24.379/6.3.3.1.18/alert-stays } }
  - { use: emergency-ends-for, with: { members: [alice], alert: { not: false }, proves: *stays } }
