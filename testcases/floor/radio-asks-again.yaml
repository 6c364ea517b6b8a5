id: floor/radio-asks-again
purpose: A radio that was denied the floor can ask again, and after its call has ended in mid-burst it can talk in the next.
clause: 24.380/6.2.4
needs: [participating-role, floor-control]
given:
  - { floor: police, automatic: false }
  - { use: mcptt-group-call, with: { radios: radio } }
  - { send: Floor Idle, from: police }
  - { lmr: press, user: radio }
  - { expect: Floor Request, at: police }
  - { send: Floor Deny, from: police, fields: { cause: 6 } }
  - { lmr: release, user: radio }
  # Repeats of the first request may still be on their way.
  - { wait: "${timers.channel} + ${timers.quiet} * 0.25" }
  - { send: Floor Idle, from: police }
steps:
  - &asks
    steps:
      - { lmr: press, user: radio }
      - { expect: Floor Request, at: police, proves: request }
      - { send: Floor Granted, from: police }
      - { talk: radio }
      - { hear: radio, at: police, proves: request }
  - { use: hang-up, with: { users: alice } }
  - { stop: radio }
  - { lmr: release, user: radio, result: any }
  - { wait: "${timers.channel}" }
  - { use: radio-gets-leg, with: { user: radio } }
  - { send: Floor Idle, from: police }
  - *asks
