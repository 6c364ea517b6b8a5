id: commencement/area
purpose: The call waits for the affiliated members inside the area, and for no others.
clause: 22.179/6.2.1.1
needs: [controlling-role, acknowledged-setup, area-acknowledgement]
matrix:
  bob-is: { inside: { place: harbour }, outside: { place: airport } }
given:
  - { lmr: configure, group: fire, settings: { required-area: harbour } }
  - { lmr: move, user: carol, area: harbour }
  - { lmr: move, user: bob, area: "${place}" }
  - { use: affiliate, with: { group: fire, users: [alice, bob, carol] } }
  - { use: waiting-call, with: { group: fire } }
steps:
  - { use: waits-for-bob, with: { proves: 22.179/6.2.1.1/area }, if: "${bob-is} == inside" }
  - { expect: 200, at: alice, warning: { not: 111 }, proves: area, if: "${bob-is} == outside" }
