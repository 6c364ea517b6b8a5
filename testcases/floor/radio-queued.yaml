id: floor/radio-queued
purpose: A radio whose request is queued sends speech only when the floor is granted.
clause: 24.380/6.2.4
needs: [participating-role, floor-control, floor-queueing]
if: ${police.queueing}
unless: ${radio.unstoppable}
given:
  - { floor: police, automatic: false }
  - { use: mcptt-group-call, with: { radios: radio } }
  - { send: Floor Idle, from: police }
  - { lmr: press, user: radio }
  - { expect: Floor Request, at: police }
steps:
  - { send: Floor Taken, from: police, fields: { granted-party: "${alice.id}" } }
  - { send: Floor Queue Position Info, from: police }
  - { talk: radio }
  - { hear: nobody, at: police, proves: [queue, 29.380/6.4.4.5/not-before-grant] }
  - { send: Floor Granted, from: police }
  - { hear: radio, at: police, proves: [queue, 29.380/6.4.4.5/speech] }
