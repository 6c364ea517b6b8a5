id: alert-cancel/refused-alert-stays
purpose: An alert is still outstanding after a cancel by a user without the right.
clause: 24.883/112.1.3.2
needs: [controlling-role, emergency-alert]
given:
  - { use: affiliate, with: { group: fire, users: [alice, carol] } }
  - { use: raise-alert, with: { group: fire, user: alice } }
  - { observe: alerts, group: fire, is: { contains: alice } }
  - { send: MESSAGE, from: carol, to: fire, info: { alert-ind: false, originated-by: "${alice.id}" } }
  - { expect: 403, at: carol }
steps:
  - { observe: alerts, group: fire, is: { contains: alice }, for: "${timers.quiet}", proves: 1a-iii }
