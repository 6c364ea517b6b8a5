id: group-priority/refusal-shows-alert
purpose: A user who may not end the emergency is told that it goes on, and her alert with it.
needs: [controlling-role, emergency-call, emergency-alert, emergency-cancel-right]
given:
  - { use: emergency-group-call, with: { group: fire, caller: dispatcher, joined: [alice, bob] } }
  - { use: raise-alert, with: { group: fire, user: alice, told: [dispatcher, bob] } }
steps:
  - { send: re-INVITE, from: alice, info: { emergency-ind: false, alert-ind: false } }
  - { expect: 403, at: alice, info: { emergency-ind: true, alert-ind: true }, proves: &row 24.379/10.1.1.4.7/cancel-refused }
  - { never: [re-INVITE, MESSAGE], where: { info: { emergency-ind: false } }, proves: *row }
