id: floor/deny
purpose: A member who cannot be queued is denied the floor while another talks, and the talker goes on.
clause: 24.380/6.3.5
needs: [controlling-role, floor-control]
given:
  - use: group-call
    with: { group: fire, caller: alice, joined: [bob], sdp: { floor-params: "mc_priority=${alice.floor-priority}" } }
  - { use: take-floor, with: { user: bob } }
steps:
  - { send: Floor Request, from: alice }
  - expect: Floor Deny
    at: alice
    proves: deny
    checks:
      - { fields: { cause: 1 }, severity: warning }
  - { never: Floor Granted, at: alice, proves: deny }
  - { hear: bob, at: alice, proves: deny }
