id: quick/plain
purpose: A radio's private call names the caller.
matrix:
  callee: [alice, bob]
  caller: [radio, radio-2]
steps:
  - { lmr: call, user: "${caller}", to: "${callee}" }
  - expect: INVITE
    at: ${callee}
    info: { mcptt-calling-user-id: "${caller.id}" }
    reply: 200
    proves: 24.883/111.1.1.4.1/2
  - { expect: ACK, at: "${callee}" }
