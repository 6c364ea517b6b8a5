id: group-session/warnings
purpose: The caller's 200 repeats the warning that came with a member's answer.
needs: [controlling-role, acknowledged-setup, required-members, held-answer]
given:
  - { use: affiliate, with: { group: wait-forever, users: [alice, bob, carol] } }
  - { use: waiting-call, with: { group: wait-forever } }
steps:
  - { send: 200, from: bob, headers: { Warning: '399 ${domains.mcptt} "199 a warning for the caller"' } }
  - { expect: 200, at: alice, warning: 199, proves: 24.379/6.3.3.2.3.2/warnings }
