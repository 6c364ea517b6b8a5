id: emergency/cancel
purpose: A participant with the right ends the emergency by re-INVITE; one without it cannot.
clause: 24.379/6.3.3.1
needs: [controlling-role, emergency-call]
given:
  - { use: emergency-group-call, with: { group: fire, caller: alice, joined: [bob, carol] } }
steps:
  - { send: re-INVITE, from: carol, info: { emergency-ind: false } }
  - { expect: 403, at: carol, info: { emergency-ind: true }, proves: emergency-cancel }
  - { never: re-INVITE, where: { info: { emergency-ind: false } }, proves: emergency-cancel }
  - { send: re-INVITE, from: bob, info: { emergency-ind: false } }
  - any_order:
      - { expect: 200, at: bob, proves: emergency-cancel }
      - { use: emergency-ends-for, with: { members: [alice, carol], proves: 24.379/6.3.3.1/emergency-cancel } }
