id: commencement/timeout-abandon
purpose: When a required member has not answered in time, the call is abandoned for everyone, and the caller is told.
clause: 22.179/6.2.1.1
needs: [controlling-role, acknowledged-setup, required-members, held-answer]
given:
  - { use: affiliate, with: { group: wait-abandon, users: [alice, bob, carol] } }
  - { use: waiting-call, with: { group: wait-abandon } }
steps:
  # The timer shows in whichever comes first.
  - one_of:
      - - expect: 480
          at: alice
          after: &timeout ${wait-abandon.acknowledgement-timeout}
          since: call-start
          started_by: members-invited
          warning: 112
          proves: timeout-abandon
        - { expect: BYE, at: carol, proves: timeout-abandon }
      - - { expect: BYE, at: carol, after: *timeout, since: call-start, started_by: members-invited, proves: timeout-abandon }
        - { expect: 480, at: alice, warning: 112, within: "${timers.channel} + ${timers.tolerance}", proves: timeout-abandon }
    within: ${wait-abandon.acknowledgement-timeout} + ${timers.tolerance}
    otherwise: { expect: 480, at: alice, within: 0s, proves: timeout-abandon }
  - { expect: CANCEL, at: bob, proves: timeout-abandon }
