id: commencement/next-call
purpose: Each call waits anew, whether the one before was abandoned or acknowledged, and an answer stops the timer.
clause: 22.179/6.2.1.1
needs: [controlling-role, acknowledged-setup, required-members, held-answer]
given:
  - { use: affiliate, with: { group: wait-abandon, users: [alice, bob, carol] } }
  - { use: waiting-call, with: { group: wait-abandon } }
  - { expect: 480, at: alice, within: "${wait-abandon.acknowledgement-timeout} + ${timers.message}" }
  - { expect: BYE, at: carol }
  - { expect: CANCEL, at: bob }
  - wait: ${timers.quiet} * 0.25
steps:
  - use: new-group-call
    with: { group: wait-abandon, caller: alice, joined: [bob, carol], proves: 22.179/6.2.1.1/timeout-abandon }
  - never: BYE
    for: ${wait-abandon.acknowledgement-timeout} + ${timers.tolerance}
    since: call-answered
    proves: timeout-abandon
  - { use: call-ends, with: { group: wait-abandon, leavers: [bob, carol], last: alice } }
  - { use: waiting-call, with: { group: wait-abandon } }
  - expect: 480
    at: alice
    not_before: ${wait-abandon.acknowledgement-timeout} - ${timers.tolerance}
    within: ${wait-abandon.acknowledgement-timeout} + ${timers.tolerance} + ${timers.channel}
    since: call-start
    started_by: members-invited
    warning: 112
    proves: timeout-abandon
