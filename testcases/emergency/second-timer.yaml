id: emergency/second-timer
purpose: The emergency time limit holds for a second emergency as it did for the first, counted from its own start.
clause: 24.379/6.3.3.1
needs: [controlling-role, emergency-call, emergency-timer]
given:
  - { use: emergency-group-call, with: { group: short-call, caller: alice, joined: [bob] } }
  - expect: re-INVITE
    at: [alice, bob]
    where: &ended { info: { emergency-ind: false } }
    within: ${short-call.emergency-time-limit} + ${timers.message}
    reply: 200
  - { use: call-ends, with: { group: short-call, leavers: [bob], last: alice } }
steps:
  - { use: emergency-group-call, with: { group: short-call, caller: alice, joined: [bob] } }
  - expect: re-INVITE
    at: [alice, bob]
    where: *ended
    after: ${short-call.emergency-time-limit}
    since: call-start
    started_by: call-answered
    reply: 200
    proves: emergency-timer
