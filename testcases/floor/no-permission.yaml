id: floor/no-permission
purpose: A member who talks without the floor is heard by nobody, and is told to stop.
clause: 24.380/6.3.5
needs: [controlling-role, floor-control]
given:
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob, carol] } }
  - { use: floor-is-ready, with: { members: [alice, bob, carol] } }
  - { use: take-floor, with: { user: alice } }
  - { hear: alice, at: carol }
steps:
  - { talk: bob, as: intrusion }
  - any_order:
      - { hear: alice, not: bob, at: carol, proves: [no-permission, 29.380/6.3.5.4.6/intruder-unheard] }
      - { hear: nobody, at: alice, proves: [no-permission, 29.380/6.3.5.4.6/intruder-unheard] }
      - { hear: nobody, at: alice, proves: 29.380/6.3.5.5.8/no-echo }
      - { expect: Floor Revoke, at: bob, since: intrusion, fields: { cause: 3 }, proves: [revoke-intruder, 29.380/6.3.5.4.6/intruder-revoked] }
