id: floor/radio-ack
purpose: The IWF acknowledges a message of the MCPTT system's floor control server that asks for it.
clause: 24.380/6.2.4
needs: [participating-role, floor-control]
given:
  - { floor: police, automatic: false }
  - { use: mcptt-group-call, with: { radios: radio } }
  - { send: Floor Idle, from: police }
  - { wait: "${timers.quiet} * 0.25" }
steps:
  - { send: Floor Taken, from: police, fields: { granted-party: "${alice.id}", ack-required: true } }
  - { expect: Floor Ack, at: police, fields: { acknowledges: Floor Taken, source: participant }, proves: [ack, 29.380/6.4.4.2/ack-taken] }
