id: floor-participant/acknowledges-always
purpose: The IWF acknowledges each message that asks for it, a repeat too, whether its radio listens, waits or talks.
needs: [participating-role, floor-control, "${feature}"]
matrix:
  call: { group: { server: police, feature: ~ }, private: { server: alice, feature: private-call } }
given:
  - { use: radio-under-manual-floor, with: { server: "${server}" } }
  - { wait: "${timers.quiet} * 0.25" }
steps:
  - &taken { use: ack-is-sent, with: { server: "${server}", message: Floor Taken, proves: 29.380/6.4.4.2/ack-taken } }
  - &idle { use: ack-is-sent, with: { server: "${server}", message: Floor Idle, proves: 29.380/6.4.4.1/ack-idle } }
  - *idle
  - { lmr: press, user: radio }
  - { expect: Floor Request, at: "${server}" }
  - *taken
  - if: claims floor-queueing
    for_each: [first, repeat]
    use: ack-is-sent
    with: { server: "${server}", message: Floor Queue Position Info, proves: 29.380/6.4.4.8/ack-queue-info }
  - for_each: [first, repeat]
    use: ack-is-sent
    with: { server: "${server}", message: Floor Granted, proves: 29.380/6.4.4.5/ack-granted }
  - { lmr: release, user: radio }
  - { expect: Floor Release, at: "${server}" }
  - *idle
  - { lmr: press, user: radio }
  - { expect: Floor Request, at: "${server}" }
  - for_each: [first, repeat]
    use: ack-is-sent
    with: { server: "${server}", message: Floor Deny, proves: 29.380/6.4.4.6/ack-deny }
