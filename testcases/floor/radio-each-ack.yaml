id: floor/radio-each-ack
purpose: The IWF acknowledges a ${message} of the MCPTT system's server that asks for it.
needs: [participating-role, floor-control, "${feature}"]
matrix:
  of:
    idle: { message: Floor Idle, feature: ~, row: 29.380/6.4.4.1/ack-idle }
    granted: { message: Floor Granted, feature: ~, row: 29.380/6.4.4.5/ack-granted }
    deny: { message: Floor Deny, feature: ~, row: 29.380/6.4.4.6/ack-deny }
    position: { message: Floor Queue Position Info, feature: floor-queueing, row: 29.380/6.4.4.8/ack-queue-info }
given:
  - { floor: police, automatic: false }
  - { use: mcptt-group-call, with: { radios: radio } }
  - { send: Floor Idle, from: police }
  - { wait: "${timers.quiet} * 0.25" }
  - { send: Floor Taken, from: police, fields: { granted-party: "${alice.id}" }, if: "${of} == idle" }
  - unless: ${of} == idle
    steps:
      - { lmr: press, user: radio }
      - { expect: Floor Request, at: police }
steps:
  - { send: "${message}", from: police, fields: { ack-required: true } }
  - expect: Floor Ack
    at: police
    fields: { acknowledges: "${message}", source: participant }
    proves: [24.380/6.2.4/ack, "${row}"]
