id: emergency
purpose: A radio's emergency call says so.
steps:
  - { lmr: call, user: radio, to: bob, emergency: true }
  - { expect: INVITE, at: bob, info: { emergency-ind: true }, reply: 200, proves: 24.883/111.1.1.4.1/3a }
  - { expect: ACK, at: bob }
