id: emergency/cancel
purpose: The dispatcher ends the emergency by re-INVITE; a participant without the right cannot.
clause: 24.379/6.3.3.1
needs: [controlling-role, emergency-call]
given:
  - { use: emergency-group-call, with: { group: fire, caller: alice, joined: [dispatcher, carol] } }
steps:
  - { send: re-INVITE, from: carol, info: { emergency-ind: false } }
  - { expect: 403, at: carol, info: { emergency-ind: true }, proves: emergency-cancel }
  - { never: re-INVITE, where: { info: { emergency-ind: false } }, proves: emergency-cancel }
  - { send: re-INVITE, from: dispatcher, info: { emergency-ind: false } }
  - any_order:
      - { expect: 200, at: dispatcher, proves: emergency-cancel }
      - { use: emergency-ends-for, with: { members: [alice, carol], proves: 24.379/6.3.3.1/emergency-cancel } }
