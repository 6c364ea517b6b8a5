id: floor-server/listener-only
purpose: A receive-only caller gets no priority and no implicit grant, and is denied a taken floor as well.
clause: 29.380/14.3
needs: [controlling-role, floor-control, receive-only]
if: carol in ${briefing.receive-only}
given:
  - { use: affiliate, with: { group: briefing, users: [carol, alice] } }
  - send: INVITE
    from: carol
    to: briefing
    sdp: { floor-params: "mc_queueing;mc_priority=${carol.floor-priority};mc_granted;mc_implicit_request" }
    as: call-start
  - { expect: INVITE, at: alice, reply: 200 }
steps:
  - expect: 200
    at: carol
    sdp: { floor-params: { optional: { pattern: "^(mc_[^p]|MCPTT)" } } }
    proves: receive-only
    checks:
      - { sdp: { floor-params: { not: mc_granted } }, proves: granted }
  - { use: floor-is-ready, with: { members: alice } }
  - { wait: "${timers.tolerance}" }
  - { never: Floor Granted, at: carol, since: call-start, for: 0s, proves: 29.380/6.3.4.3.3/deny-receive-only }
  - { use: client-talks, with: { user: alice, listeners: carol } }
  - { send: Floor Request, from: carol }
  - { expect: Floor Deny, at: carol, fields: { cause: 5 }, proves: &denied 29.380/6.3.5.4.4/receive-only }
  - { send: Floor Release, from: alice }
  - { never: Floor Granted, at: carol, proves: *denied }
