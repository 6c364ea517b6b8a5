id: emergency/second-emergency
purpose: After an emergency has ended, another user's is announced in that user's name, and can be ended as well.
clause: 24.379/6.3.3.1
needs: [controlling-role, emergency-call]
given:
  - { use: cancel-afterwards, with: { group: fire, user: dispatcher } }
  - { use: emergency-group-call, with: { group: fire, caller: alice, joined: [dispatcher, carol] } }
  - { send: re-INVITE, from: dispatcher, info: { emergency-ind: false } }
  - any_order:
      - { expect: 200, at: dispatcher }
      - { use: emergency-ends-for, with: { members: [alice, carol], proves: ~ } }
steps:
  - { send: re-INVITE, from: dispatcher, info: { emergency-ind: true, alert-ind: false } }
  - any_order:
      - { expect: 200, at: dispatcher, proves: emergency-upgrade }
      - expect: re-INVITE
        at: [alice, carol]
        where: { info: { emergency-ind: true } }
        info: { mcptt-calling-user-id: "${dispatcher.id}" }
        reply: 200
        proves: emergency-upgrade
  - { send: re-INVITE, from: dispatcher, info: { emergency-ind: false } }
  - any_order:
      - { expect: 200, at: dispatcher, proves: emergency-cancel }
      - { use: emergency-ends-for, with: { members: [alice, carol], proves: 24.379/6.3.3.1/emergency-cancel } }
