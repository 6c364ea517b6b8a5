id: temporary-group/resource-priority
purpose: A Resource-Priority header does not disturb the procedure.
clause: 24.883/110.1.1.5.5
needs: [non-controlling-role]
given:
  - { use: affiliate, with: { group: north, users: [alice] } }
steps:
  - { send: INVITE, from: alice, to: north, headers: { Resource-Priority: "${priority.normal}" } }
  - { use: onward-invite, with: { reply: 200, proves: 24.883/110.1.1.5.5/6 } }
  - { expect: 200, at: alice, warning: 148, proves: "6" }
