id: group-priority/second-brings-alert
purpose: The news of a further user's emergency says that an alert came with it.
clause: 24.379/10.1.1.4.7
needs: [controlling-role, emergency-call, emergency-alert]
given:
  - { use: running-call, with: { group: fire, caller: alice, joined: [dispatcher], outside: [carol] } }
  - { use: raise-priority, with: { group: fire, user: alice, kind: emergency, joined: [dispatcher], outside: [carol] } }
  - { use: cancel-afterwards, with: { group: fire, user: dispatcher } }
steps:
  - { send: re-INVITE, from: dispatcher, info: { emergency-ind: true, alert-ind: true } }
  - { expect: 200, at: dispatcher, warning: { not: 149 }, proves: second-emergency }
  - { expect: MESSAGE, at: [alice, carol], where: { info: { emergency-ind: true } }, info: { alert-ind: true }, proves: second-emergency }
