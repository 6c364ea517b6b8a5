id: floor-participant/refused-after-burst
purpose: A radio that has had the floor is not heard when its next request is ${answer}, nor when the floor is idle again.
needs: [participating-role, floor-control, "${feature}"]
matrix:
  answer:
    denied: { message: Floor Deny, feature: ~, row: 29.380/6.4.4.6/denied-silent }
    queued: { message: Floor Queue Position Info, feature: floor-queueing, row: 29.380/6.4.4.5/not-before-grant }
given:
  - { use: radio-under-manual-floor, with: { server: police } }
  - { use: radio-is-granted, with: { server: police } }
  - { stop: radio }
  - { lmr: release, user: radio }
  - { expect: Floor Release, at: police }
  - { send: Floor Idle, from: police }
  # The end of that burst may still be on its way.
  - { wait: "${timers.tolerance}" }
  - { lmr: press, user: radio }
  - { expect: Floor Request, at: police }
steps:
  - { send: Floor Taken, from: police, fields: { granted-party: "${alice.id}" } }
  - { send: "${message}", from: police }
  - { talk: radio }
  - { hear: nobody, at: police, proves: "${row}" }
  - { send: Floor Idle, from: police }
  - { hear: nobody, at: police, proves: "${row}" }
