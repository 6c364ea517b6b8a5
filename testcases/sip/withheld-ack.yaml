id: sip/withheld-ack
purpose: A radio's 200 to an INVITE or re-INVITE is sent again until it is acknowledged.
needs: [participating-role, private-call]
matrix:
  request: [invite, re-invite]
given:
  - if: ${request} == invite
    steps:
      - { send: INVITE, from: alice, to: radio, headers: { Answer-Mode: Auto }, ack: false }
      - { use: radio-takes-call, with: { radio: radio } }
  - if: ${request} == re-invite
    steps:
      - { use: private-call-to-radio, with: { user: alice, radio: radio } }
      - { send: re-INVITE, from: alice, ack: false }
  - { expect: 200, at: alice, as: answer }
steps:
  - { expect: repeat, of: answer, proves: RFC3261/13.3.1.4/repeated-200 }
  - { send: ACK, from: alice }
  - { wait: "${timers.t1} * 0.5", as: acknowledged }
  - { never: repeat, of: answer, since: acknowledged, for: "${timers.t1} * 2.5", proves: RFC3261/13.3.1.4/repeated-200 }
