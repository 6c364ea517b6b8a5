id: alert-cancel/whose-alert
purpose: Of two outstanding alerts, a cancel clears the one in originated-by, or else the sender's.
clause: 24.883/112.1.3.2
needs: [controlling-role, emergency-alert]
matrix:
  request:
    originated-by: { origin: alice, cleared: alice, kept: dispatcher, requirement: 2a }
    own: { origin: ~, cleared: dispatcher, kept: alice, requirement: 2b }
given:
  - { use: affiliate, with: { group: fire, users: [dispatcher, alice] } }
  - { for_each: [dispatcher, alice], use: raise-alert, with: { group: fire, user: "${each}" } }
  - { observe: alerts, group: fire, is: { contains: [dispatcher, alice] } }
steps:
  - { send: MESSAGE, from: dispatcher, to: fire, info: { alert-ind: false, originated-by: "${origin.id}" } }
  - { expect: 200, at: dispatcher, proves: "${requirement}" }
  - { observe: alerts, group: fire, is: { contains: "${kept}", not: "${cleared}" }, proves: "${requirement}" }
