id: group-priority/time-limit-rests
purpose: The call's time limit rests during an emergency, and has its whole length again from the ${end} of that.
clause: 24.379/6.3.3.5.2
needs: [controlling-role, emergency-call, "${feature}"]
matrix:
  end: { cancel: { feature: ~ }, expiry: { feature: emergency-timer } }
given:
  - { use: group-call, with: { group: short-call, caller: alice, joined: [dispatcher] } }
  # As late as is safe, so that a timer that ran on, or only paused, would show.
  - { wait: "${short-call.max-duration} - ${timers.channel} - ${timers.tolerance}", since: call-start }
  - { use: raise-priority, with: { group: short-call, user: alice, kind: emergency, joined: [dispatcher] } }
steps:
  - if: ${end} == cancel
    steps:
      - { send: re-INVITE, from: dispatcher, info: { emergency-ind: false }, as: ending }
      - { expect: 200, at: dispatcher, as: ended }
      - expect: BYE
        at: [alice, dispatcher]
        after: ${short-call.max-duration}
        since: ending
        started_by: ended
        proves: time-limit-rests
  - if: ${end} == expiry
    expect: BYE
    at: [alice, dispatcher]
    after: ${short-call.emergency-time-limit} + ${short-call.max-duration}
    since: raising
    started_by: raised
    proves: time-limit-rests
