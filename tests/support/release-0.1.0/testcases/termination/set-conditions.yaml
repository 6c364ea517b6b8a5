id: termination/set-conditions
purpose: A change to what ends a call, or to how many must remain, applies to the next call.
needs: [controlling-role, administration]
matrix:
  change:
    initiator-leaves:
      settings: { ends-when: [initiator-leaves, last-leaves] }
      leaver: alice
      rest: [bob, carol]
      requirement: 22.179/R-6.4.9-001
    minimum-to-remain:
      settings: { minimum-to-remain: 3 }
      leaver: bob
      rest: [alice, carol]
      requirement: 22.179/R-6.4.9-004
unless: radio in ${fire.affiliated}
given:
  - { use: no-radio-stays, with: { group: fire } }
steps:
  - { lmr: configure, group: fire, settings: "${settings}", proves: "${requirement}" }
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob, carol] } }
  - { never: BYE, proves: "${requirement}" }
  - { use: hang-up, with: { users: "${leaver}" } }
  - { expect: BYE, at: "${rest}", proves: "${requirement}" }
