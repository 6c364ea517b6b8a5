id: unstoppable/simultaneous
purpose: When a radio and a client get the floor at the same moment, the call survives and the floor can be used again.
clause: 23.283/10.5.4
needs: [participating-role, floor-control]
if: ${radio-3.unstoppable}
given:
  - { floor: police, automatic: false }
  - { use: mcptt-group-call, with: { radios: radio-3 } }
  - { send: Floor Idle, from: police }
  - { lmr: press, user: radio-3 }
  - { expect: Floor Request, at: police }
  - { talk: radio-3 }
steps:
  # The radio is on the air, but its request has crossed the grant to alice.
  - { send: Floor Taken, from: police, fields: { granted-party: "${alice.id}" }, as: crossed }
  - { send: Floor Deny, from: police }
  - any_order:
      - { talk: alice, for: 1s }
      - { hear: nobody, at: police, proves: [24.380/6.2.4/deny, 29.380/6.4.4.6/denied-silent] }
  - { stop: radio-3 }
  - { lmr: release, user: radio-3 }
  - { send: Floor Idle, from: police }
  - { never: BYE, at: alice, since: crossed, for: "2s + ${timers.quiet} + ${timers.channel}", proves: simultaneous }
  - { lmr: press, user: radio-3 }
  - { expect: Floor Request, at: police, proves: simultaneous }
  - { send: Floor Granted, from: police }
  - { talk: radio-3 }
  - { hear: radio-3, at: police, proves: simultaneous }
