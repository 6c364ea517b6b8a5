id: floor/receive-only
purpose: A receive-only member is denied the floor, is not heard, and hears the others.
needs: [controlling-role, floor-control]
if: carol in ${briefing.receive-only}
given:
  - { use: group-call, with: { group: briefing, caller: alice, joined: [bob, carol] } }
steps:
  - { send: Floor Request, from: carol }
  - expect: Floor Deny
    at: carol
    proves: &requirement 22.179/R-6.4.9-005
    checks:
      - { fields: { cause: 5 }, severity: warning }
  - { talk: carol }
  - { hear: nobody, at: bob, proves: *requirement }
  - { stop: carol }
  - { use: take-floor, with: { user: alice } }
  - { hear: alice, at: carol, proves: *requirement }
