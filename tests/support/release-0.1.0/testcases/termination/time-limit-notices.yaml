id: termination/time-limit-notices
purpose: A radio is told when the call's time limit is near, not sooner, and when it is reached.
needs: [controlling-role, call-notices]
given:
  - { use: affiliate-radio, with: { group: short-call, user: radio } }
  - { use: group-call, with: { group: short-call, caller: alice, joined: [bob] } }
steps:
  - observe: notices
    user: radio
    is: { not: { one_of: [time-limit-near, time-limit-reached] } }
    for: ${short-call.max-duration} - ${short-call.duration-warning} - ${timers.tolerance}
    since: call-start
    proves: 22.179/R-6.2.4-005
  - observe: notices
    user: radio
    is: { contains: time-limit-near }
    within: ${short-call.max-duration} - ${short-call.duration-warning} + ${timers.tolerance}
    since: call-start
    proves: 22.179/R-6.2.4-005
  - { expect: BYE, at: alice, within: "${short-call.max-duration} + ${timers.message}", since: call-start }
  - { observe: notices, user: radio, is: { contains: time-limit-reached }, proves: 22.179/R-6.2.4-005 }
