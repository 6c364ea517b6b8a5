id: constituent/called
purpose: When the temporary group calls, each affiliated member is invited, and one who answers is enough for the 200.
clause: 24.379/10.1.1.5.2.2
needs: [non-controlling-role]
if: ${north.invite-policy} == affiliated
given:
  - { use: affiliate, with: { group: north, users: [alice, bob, carol] } }
steps:
  - use: temporary-group-calls
  - { expect: INVITE, at: alice, reply: 486, proves: members }
  - { expect: INVITE, at: [bob, carol], proves: [members, 24.379/6.3.4.1.1/floor] }
  - { expect: ACK, at: alice, proves: members }
  # Local policy decides whether a member's warning is passed on (6.3.4.2.2.2 step 6).
  - { send: 200, from: bob, headers: { Warning: '399 ${domains.mcptt} "199 a warning for the caller"' } }
  - { expect: ACK, at: bob, proves: members }
  - expect: 200
    at: dispatcher
    sdp: { speech: present }
    proves: [members, 24.379/6.3.4.2.2.2/answer, 24.379/6.3.4.2.2.2/floor-state, 24.379/6.3.4.2.2.2/refresher]
    checks: { info: { floor-state: { optional: floor-idle } }, proves: 24.379/6.3.4.2.2.2/answer }
  - { send: 200, from: carol }
  - { expect: ACK, at: carol, proves: members }
  - { never: BYE, for: "${timers.quiet} * 0.5", proves: members }
