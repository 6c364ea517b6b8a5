id: floor-server/overriding-radio
purpose: A radio with a pre-emptive priority talks beside a client until it ${how}, and the listeners are told of both.
clause: 29.380/6.3.6.3.6A
needs: [controlling-role, floor-control, dual-floor]
unless: ["${radio.floor-priority} != ${dispatcher.floor-priority}", "${features.administration} == false"]
matrix:
  how:
    lets-go: { action: release, patience: ~ }
    # A device may notice only that the speech has stopped.
    leaves: { action: hang-up, patience: "${floor.end-of-rtp} + ${timers.message}" }
given:
  - if: ${radio.floor-priority} != ${dispatcher.floor-priority}
    lmr: configure
    user: radio
    settings: { floor-priority: "${dispatcher.floor-priority}" }
  - { use: affiliate-radio, with: { group: fire, user: radio } }
  - use: dual-floor-call
  - { use: radio-joins, with: { user: radio } }
steps:
  - { lmr: press, user: radio, as: pressed }
  - { talk: radio }
  - expect: Floor Taken
    at: alice
    fields: { indicator: &dual { contains: dual-floor } }
    proves: &begins 29.380/6.3.6.2.2A/radio-overrides
    checks:
      - { fields: { granted-party: "${radio.id}" }, unless: "${floor.radio-privacy}", proves: *begins }
  - { hear: radio, at: alice, proves: *begins }
  - { never: Floor Revoke, at: alice, since: pressed, proves: *begins }
  - { lmr: "${action}", user: radio, as: end }
  - { expect: Floor Idle, at: alice, since: end, within: "${patience}", fields: { indicator: *dual }, proves: radio-override-ends }
  - { wait: "${timers.tolerance}" }
  - any_order:
      - { hear: nobody, at: alice, proves: radio-override-ends }
      - { hear: alice, at: bob, proves: radio-override-ends }
