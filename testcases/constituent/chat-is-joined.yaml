id: constituent/chat-is-joined
purpose: The first member to join a regrouped chat group brings it into the temporary group's call; the second only joins.
clause: 24.379/10.1.2.5.1
needs: [non-controlling-role, chat-group, regrouped-chat-group]
given:
  - { use: affiliate, with: { group: harbour, users: [alice, bob, carol] } }
steps:
  - { send: INVITE, from: alice, to: harbour }
  - { expect: INVITE, at: storm, info: { session-type: chat }, reply: 200, proves: chat }
  - { expect: 200, at: alice, warning: 148, headers: { P-Asserted-Identity: "${harbour.controlling}" }, proves: chat }
  - { expect: ACK, at: storm, proves: chat }
  - { send: INVITE, from: bob, to: harbour }
  - expect: 200
    at: bob
    headers:
      Contact: { params: { isfocus: present, +g.3gpp.mcptt: present, +g.3gpp.icsi-ref: present } }
      Require: { contains: timer }
      Supported: { contains: tdialog }
    proves: chat
  - { never: INVITE, for: "${timers.quiet} * 0.5", proves: chat }
