id: private-call/manual/from-radio
purpose: A radio's call with manual commencement waits for the callee, and the radio learns that the callee was reached.
clause: 22.179/6.2.1.2
needs: [controlling-role, private-call, manual-commencement]
matrix:
  outcome: [accepted, refused, cancelled]
steps:
  - { lmr: call, user: radio, to: alice, mode: manual }
  - expect: INVITE
    at: alice
    headers: { Answer-Mode: Manual, Priv-Answer-Mode: { not: Auto } }
    reply: later
    proves: manual
  - { observe: notices, user: radio, is: { not: callee-reached }, optional: true, proves: caller-notified }
  - { send: 180, from: alice }
  - { observe: notices, user: radio, is: { contains: callee-reached }, optional: true, proves: caller-notified }
  - observe: call
    user: radio
    is: { one_of: [calling, ringing-back] }
    for: ${timers.quiet}
    optional: true
    proves: manual
  - if: ${outcome} == accepted
    steps:
      - { send: 200, from: alice }
      - { expect: ACK, at: alice, proves: manual }
      - { observe: call, user: radio, is: active, optional: true, proves: manual }
  - if: ${outcome} == refused
    steps:
      - { send: 480, from: alice, headers: { Warning: '399 ${domains.mcptt} "110 user declined the call invitation"' } }
      - { expect: ACK, at: alice, proves: manual }
  - if: ${outcome} == cancelled
    steps:
      - { lmr: hang-up, user: radio }
      # RFC 3261 15 lets a caller end an early dialog with BYE.
      - { expect: [CANCEL, BYE], at: alice, proves: manual }
  - { observe: call, user: radio, is: idle, optional: true, unless: "${outcome} == accepted", proves: manual }
