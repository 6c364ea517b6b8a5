id: group-priority/time-limit-from-start
purpose: A call that begins as an emergency has its time limit from the end of the emergency.
clause: 24.379/6.3.3.5.2
needs: [controlling-role, emergency-call, emergency-timer]
given:
  - { use: emergency-group-call, with: { group: short-call, caller: alice, joined: [bob] } }
steps:
  - expect: BYE
    at: [alice, bob]
    after: ${short-call.emergency-time-limit} + ${short-call.max-duration}
    since: call-start
    started_by: call-answered
    proves: time-limit-rests
