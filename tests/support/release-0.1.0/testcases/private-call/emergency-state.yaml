id: private-call/emergency-state
purpose: While two users' emergency is not cancelled, an ordinary call between them has the emergency priority too.
clause: 24.883/111.1.1.4.1
needs: [controlling-role, private-call, emergency-private-call, lasting-private-emergency]
matrix:
  ended-by: [caller, callee]
given:
  - { lmr: call, user: radio, to: bob, emergency: true }
  - { expect: INVITE, at: bob, info: { emergency-ind: true }, reply: 200 }
  - { expect: ACK, at: bob }
  - if: ${ended-by} == caller
    steps:
      - { lmr: hang-up, user: radio }
      - { expect: BYE, at: bob }
  - if: ${ended-by} == callee
    steps:
      - { send: BYE, from: bob }
      - { expect: 200, at: bob }
  - { observe: call, user: radio, is: idle, optional: true }
steps:
  - { lmr: call, user: radio, to: bob }
  - expect: INVITE
    at: bob
    headers: { Resource-Priority: { contains: "${priority.emergency-private}" } }
    reply: 200
    proves: 6b
  - { expect: ACK, at: bob }
