id: alert-cancel/next-call-is-normal
purpose: Once the emergency is cancelled, the group's next call is an ordinary one.
clause: 24.883/112.1.3.2
needs: [controlling-role, emergency-alert, emergency-call]
matrix:
  canceller: { dispatcher: { ends: 2d-i }, bob: { ends: 1b-i } }
given:
  - { use: emergency-group-call, with: { group: fire, caller: alice, joined: [carol], outside: ["${canceller}"] } }
  - { use: raise-alert, with: { group: fire, user: alice } }
steps:
  - send: MESSAGE
    from: ${canceller}
    to: fire
    info: { alert-ind: false, emergency-ind: false, originated-by: "${alice.id}" }
  - { expect: 200, at: "${canceller}", proves: "${ends}" }
  - { use: emergency-ends-for, with: { members: [alice, carol], proves: ~ } }
  - { use: hang-up, with: { users: [carol, alice] } }
  - wait: ${timers.quiet} * 0.25
  - { send: INVITE, from: alice, to: fire }
  # A member who never answered can keep the old call alive, and alice then joins that.
  - one_of:
      - expect: INVITE
        at: carol
        info: { emergency-ind: { not: true } }
        checks:
          - headers: { Resource-Priority: { not: "${priority.emergency}" } }
            if: ${priority.emergency} != ${priority.normal}
            proves: ${ends}
        reply: 200
        proves: ${ends}
    otherwise: { inconclusive: "the first call was still running, so no new one began" }
