id: private-call/time-limit-unanswered
purpose: The private call timer runs while the callee rings, so a call that is not answered in time is released too.
clause: 24.883/111.1.1.4.1
needs: [controlling-role, private-call]
unless: ${radio-4.private-call-limit} == unlimited
given:
  - { lmr: call, user: radio-4, to: alice }
  - { expect: INVITE, at: alice, as: invite, reply: 180 }
steps:
  - one_of:
      - expect: [CANCEL, BYE]
        at: alice
        since: invite
        not_before: ${radio-4.private-call-limit} - ${timers.tolerance}
        proves: "9"
    within: ${radio-4.private-call-limit} + ${timers.tolerance}
    # The text releases a session, so a device may wait until there is one. It must not grant it more time.
    otherwise:
      - { send: 200, from: alice }
      - { expect: BYE, at: alice, within: "${timers.tolerance} * 2", proves: "9" }
