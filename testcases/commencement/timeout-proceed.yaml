id: commencement/timeout-proceed
purpose: When a required member has not answered in time, the call proceeds, and the caller is told.
clause: 22.179/6.2.1.1
needs: [controlling-role, acknowledged-setup, required-members, held-answer]
given:
  - { use: affiliate, with: { group: wait-proceed, users: [alice, bob, carol] } }
  - { use: waiting-call, with: { group: wait-proceed } }
steps:
  # The device may get its radio channel before it starts the timer, or when that has run out.
  - expect: 200
    at: alice
    not_before: ${wait-proceed.acknowledgement-timeout} - ${timers.tolerance}
    within: ${wait-proceed.acknowledgement-timeout} + ${timers.tolerance} + ${timers.channel}
    since: call-start
    warning: 111
    proves: timeout-proceed
  - { never: BYE, at: [alice, carol], proves: timeout-proceed }
