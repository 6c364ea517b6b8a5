id: private-call/automatic/from-radio
purpose: A radio can ask for automatic commencement, and its call is up once the callee's side has answered.
clause: 22.179/6.2.1.2
needs: [controlling-role, private-call]
steps:
  - { lmr: call, user: radio, to: alice, mode: automatic }
  - expect: INVITE
    at: alice
    headers: { Answer-Mode: Auto, Priv-Answer-Mode: { not: Auto } }
    reply:
      - { status: 183, headers: { P-Answer-State: Unconfirmed } }
      - { status: 200, headers: { P-Answer-State: Confirmed } }
    proves: automatic
  - { expect: ACK, at: alice, proves: automatic }
  - { observe: call, user: radio, is: active, optional: true, proves: automatic }
