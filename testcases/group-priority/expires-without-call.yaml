id: group-priority/expires-without-call
purpose: The emergency time limit runs on after the call, and the affiliated members are told when it is reached.
needs: [controlling-role, emergency-call, emergency-timer, lasting-group-priority]
unless: radio in ${short-call.affiliated}
given:
  - { use: no-radio-stays, with: { group: short-call } }
  - { use: emergency-group-call, with: { group: short-call, caller: alice, joined: [bob], outside: [carol] } }
  - { use: hang-up, with: { users: [bob, alice] } }
steps:
  - expect: MESSAGE
    at: carol
    where: { info: { emergency-ind: false } }
    after: ${short-call.emergency-time-limit}
    since: call-start
    started_by: call-answered
    proves: 24.379/6.3.3.1/emergency-timer
