id: floor-participant/radio-is-told
purpose: A radio whose request to the MCPTT system is ${outcome} is told whether it may talk.
clause: 22.179
needs: [participating-role, floor-control, "${feature}"]
matrix:
  outcome:
    denied: { feature: ~, queues: true, answer: Floor Deny, fields: { cause: 1 } }
    queued: { feature: floor-queueing, queues: "${police.queueing}", answer: Floor Queue Position Info, fields: ~ }
    revoked: { feature: ~, queues: true, answer: Floor Revoke, fields: { cause: 4 } }
if: ${queues}
unless: ${radio.unstoppable}
given:
  - { floor: police, automatic: false }
  - { use: mcptt-group-call, with: { radios: radio } }
  - { send: Floor Idle, from: police }
  - { lmr: press, user: radio }
  - { expect: Floor Request, at: police }
steps:
  - if: ${outcome} == revoked
    steps:
      - { send: Floor Granted, from: police }
      - { observe: floor, user: radio, is: talking, optional: true, proves: R-6.2.3.2-004 }
  - { send: "${answer}", from: police, fields: "${fields}" }
  - { send: Floor Taken, from: police, fields: { granted-party: "${alice.id}" } }
  - { observe: floor, user: radio, is: { not: talking }, optional: true, proves: R-6.2.3.2-005 }
  - { observe: floor, user: radio, is: { not: talking }, for: "${timers.tolerance}", optional: true, proves: R-6.2.3.2-005 }
  # Unless it is queued, a gateway may go on asking while the key is held, and show that.
  - unless: ${outcome} == queued
    steps:
      - { observe: notices, user: radio, is: { contains: "floor-${outcome}" }, optional: true, if: claims call-notices, proves: R-6.2.3.2-005 }
      - { lmr: release, user: radio }
  - { observe: floor, user: radio, is: { not: { one_of: [talking, requesting] } }, optional: true, proves: R-6.2.3.2-005 }
