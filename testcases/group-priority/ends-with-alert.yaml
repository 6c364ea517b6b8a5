id: group-priority/ends-with-alert
purpose: A re-INVITE that ends the emergency and ${owner} alert tells of both, in the call and outside it.
clause: 24.379/10.1.1.4.7
needs: [controlling-role, emergency-call, emergency-alert]
matrix:
  whose:
    own: { owner: its sender's, user: dispatcher, origin: ~, told: [alice, bob, carol] }
    another: { owner: another user's, user: alice, origin: "${alice.id}", told: [dispatcher, bob, carol] }
given:
  - { use: emergency-group-call, with: { group: fire, caller: alice, joined: [dispatcher, bob], outside: [carol] } }
  - { use: raise-alert, with: { group: fire, user: "${user}", told: "${told}" } }
steps:
  - { send: re-INVITE, from: dispatcher, info: { emergency-ind: false, alert-ind: false, originated-by: "${origin}" } }
  - any_order:
      - { expect: 200, at: dispatcher, warning: { not: 149 }, proves: cancel-with-alert }
      - expect: re-INVITE
        at: [alice, bob]
        where: { info: { emergency-ind: false } }
        info: { alert-ind: false, originated-by: "${origin}" }
        proves: cancel-with-alert
      - { expect: MESSAGE, at: carol, where: { info: { emergency-ind: false } }, info: { alert-ind: false }, proves: cancel-with-alert }
