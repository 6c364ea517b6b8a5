id: commencement/timeout-abandon
purpose: When a required member has not answered in time, the call is abandoned for everyone, and the caller is told.
clause: 22.179/6.2.1.1
needs: [controlling-role, acknowledged-setup]
given:
  - { use: affiliate, with: { group: wait-abandon, users: [alice, bob, carol] } }
  - { use: waiting-call, with: { group: wait-abandon } }
steps:
  - expect: 480
    at: alice
    after: ${wait-abandon.acknowledgement-timeout}
    since: call-start
    warning: 112
    proves: timeout-abandon
  - any_order:
      - { expect: BYE, at: carol, proves: timeout-abandon }
      - { expect: CANCEL, at: bob, proves: timeout-abandon }
