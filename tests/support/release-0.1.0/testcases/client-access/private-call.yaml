id: client-access/private-call
purpose: A client and a radio call each other, take the floor in turn, and hear each other.
needs: [client-access, private-call, floor-control]
clients: [alice]
matrix:
  direction: [to-radio, from-radio]
given:
  - { use: client-signs-on, with: { user: alice } }
steps:
  - if: ${direction} == to-radio
    steps:
      - { send: INVITE, from: alice, to: radio, headers: { Answer-Mode: Auto } }
      - { expect: 200, at: alice, sdp: { speech: present, floor: present } }
  - if: ${direction} == from-radio
    steps:
      - { lmr: call, user: radio, to: alice, mode: automatic }
      - { expect: INVITE, at: alice, info: { session-type: private, mcptt-calling-user-id: "${radio.id}" }, reply: 200 }
      - { expect: ACK, at: alice }
  - { observe: call, user: radio, is: active }
  - { send: Floor Request, from: alice }
  - { expect: Floor Granted, at: alice }
  - { talk: alice }
  - { hear: alice, at: radio }
  - { send: Floor Release, from: alice }
  - { expect: Floor Idle, at: alice }
  - { lmr: press, user: radio }
  - { expect: Floor Taken, at: alice, fields: { granted-party: { optional: "${radio.id}" } } }
  - { talk: radio }
  - { hear: radio, at: alice }
  - { send: BYE, from: alice }
  - { expect: 200, at: alice }
  - { observe: call, user: radio, is: idle }
