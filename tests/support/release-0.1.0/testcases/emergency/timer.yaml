id: emergency/timer
purpose: At the emergency time limit the emergency ends, inside the call and outside it, and the call goes on.
clause: 24.379/6.3.3.1
needs: [controlling-role, emergency-call, emergency-timer]
given:
  - { use: emergency-group-call, with: { group: short-call, caller: alice, joined: [bob], outside: [carol] } }
steps:
  - any_order:
      - expect: re-INVITE
        at: [alice, bob]
        after: ${short-call.emergency-time-limit}
        since: call-start
        reply: 200
        proves: emergency-timer
        checks:
          - headers: { Resource-Priority: { contains: "${priority.normal}" } }
            info: { emergency-ind: false }
            severity: warning
      - expect: MESSAGE
        at: carol
        where: { info: { emergency-ind: false } }
        after: ${short-call.emergency-time-limit}
        since: call-start
        proves: emergency-timer
  - { never: BYE, proves: emergency-timer }
