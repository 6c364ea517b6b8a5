id: admission/focus-in-chat
purpose: A chat group that is not regrouped refuses an INVITE from a focus.
needs: [controlling-role, chat-group]
given:
  - { use: affiliate, with: { group: ops, users: [alice] } }
steps:
  - { send: INVITE, from: alice, to: ops, focus: true }
  - { expect: 403, at: alice, proves: 24.379/10.1.2.4.1.1/refusals }
