id: commencement/set-timeout
purpose: An authorised user's new timeout applies to the next call.
clause: 22.179/6.2.1.1
needs: [controlling-role, acknowledged-setup, required-members, held-answer, administration]
given:
  - { use: affiliate, with: { group: wait-forever, users: [alice, bob, carol] } }
steps:
  # A time that the device can count, and that no group has as its timeout.
  - lmr: configure
    group: wait-forever
    by: dispatcher
    settings: { acknowledgement-timeout: "${short-call.max-duration}" }
    proves: set-timeout
  - { use: waiting-call, with: { group: wait-forever } }
  - expect: final
    at: alice
    not_before: ${short-call.max-duration} - ${timers.tolerance}
    within: ${short-call.max-duration} + ${timers.tolerance} + ${timers.channel}
    since: call-start
    warning: { one_of: [111, 112] }
    proves: set-timeout
