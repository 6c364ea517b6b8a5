id: termination/group-area
purpose: A group that is confined to an area cannot be called from outside it, and invites only those inside.
needs: [controlling-role, group-area]
given:
  - { use: affiliate-radio, with: { group: fire, user: radio } }
  - { use: affiliate, with: { group: fire, users: [alice, bob, carol] } }
  - { for_each: [alice, carol], lmr: move, user: "${each}", area: harbour }
  - { for_each: [bob, radio], lmr: move, user: "${each}", area: airport }
  - { lmr: configure, group: fire, settings: { area: harbour } }
steps:
  - { lmr: call, user: radio, to: fire, result: any }
  - { never: INVITE, proves: 22.179/R-6.4.9-007 }
  - { send: INVITE, from: bob, to: fire }
  - { expect: [4xx, 6xx], at: bob, proves: 22.179/R-6.4.9-007 }
  - { send: INVITE, from: alice, to: fire }
  - { expect: INVITE, at: carol, reply: 200, proves: 22.179/R-6.4.9-007 }
  - { expect: 200, at: alice, proves: 22.179/R-6.4.9-007 }
  - { never: INVITE, at: bob, proves: 22.179/R-6.4.9-007 }
  - { observe: call, user: radio, is: idle, for: 0s, proves: 22.179/R-6.4.9-007 }
