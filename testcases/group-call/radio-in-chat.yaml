id: group-call/radio-in-chat
purpose: A radio joins a chat group of the IWF, nobody is invited, and a member who is there hears it.
clause: 24.379/10.1.2.4
needs: [controlling-role, chat-group, floor-control]
given:
  - { use: affiliate-radio, with: { group: ops, user: radio } }
  - { use: affiliate, with: { group: ops, users: [alice, carol] } }
  - { send: INVITE, from: alice, to: ops }
  - { expect: 200, at: alice }
steps:
  - { lmr: call, user: radio, to: ops, as: joins }
  - { observe: call, user: radio, is: active, optional: true, proves: chat }
  - { use: radio-talks, with: { user: radio, listeners: alice, proves: 24.379/10.1.2.4/chat } }
  - { never: [INVITE, BYE], since: joins, proves: chat }
