# An ordinary private call of a radio's, which has nothing of an earlier call in it. The callee ends it.
fragment: next-private-call
clause: 24.883/111.1.1.4.1
params: [caller, callee]
steps:
  - { lmr: call, user: "${caller}", to: "${callee}", mode: automatic, proves: "1" }
  # No `at`: an INVITE that names the wrong callee has to fail on that.
  - expect: INVITE
    headers: { Answer-Mode: { not: Manual } }
    proves: "1"
    checks:
      - { info: { mcptt-calling-user-id: "${caller.id}" }, proves: "2" }
      - { info: { emergency-ind: { not: true } }, proves: 3a }
      - { info: { alert-ind: { not: true } }, proves: 3b }
      - { info: { mcptt-request-uri: "${callee.id}" }, proves: "4" }
      - headers: { Resource-Priority: { not: "${priority.emergency-private}" } }
        if: ${priority.emergency-private} != ${priority.normal}
        proves: 6a
    reply: 200
  - { expect: ACK, at: "${callee}" }
  - { use: hang-up, with: { users: "${callee}" } }
  - { observe: call, user: "${caller}", is: idle, optional: true }
