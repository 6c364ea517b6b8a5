id: floor/radio-denied
purpose: A radio that the MCPTT system denies the floor sends no speech.
clause: 24.380/6.2.4
needs: [participating-role, floor-control]
unless: ${radio.unstoppable}
given:
  - { floor: police, automatic: false }
  - { use: mcptt-group-call, with: { radios: radio } }
  - { send: Floor Idle, from: police }
  - { lmr: press, user: radio }
  - { expect: Floor Request, at: police }
steps:
  - { send: Floor Deny, from: police, fields: { cause: 6 } }
  - { wait: "${timers.tolerance}" }
  - { talk: radio }
  - { hear: nobody, at: police, proves: [deny, 29.380/6.4.4.6/denied-silent] }
