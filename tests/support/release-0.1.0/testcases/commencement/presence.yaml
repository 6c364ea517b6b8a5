id: commencement/presence
purpose: A required member who is present need not acknowledge; one who is absent must.
clause: 22.179/6.2.1.1
needs: [controlling-role, acknowledged-setup, presence]
matrix:
  bob-is: { present: { present: true }, absent: { present: false } }
given:
  - { lmr: configure, group: fire, settings: { required: [bob], presence-counts: true } }
  - { lmr: presence, user: bob, present: "${present}" }
  - { use: affiliate, with: { group: fire, users: [alice, bob, carol] } }
  - { use: waiting-call, with: { group: fire } }
steps:
  - { expect: 200, at: alice, warning: { not: 111 }, proves: presence, if: "${present}" }
  - { use: waits-for-bob, with: { proves: 22.179/6.2.1.1/presence }, unless: "${present}" }
