id: private-call/automatic/to-radio
purpose: A call with automatic commencement is answered although the radio's user does nothing.
clause: 22.179/6.2.1.2
needs: [participating-role, private-call]
if: ${radio.answer-mode} == automatic
matrix:
  chosen-by:
    caller: { header: Auto }
    callee: { header: absent }
steps:
  - { send: INVITE, from: alice, to: radio, headers: { Answer-Mode: "${header}" } }
  - { expect: 200, at: alice, sdp: { speech: present }, proves: automatic }
  - { observe: call, user: radio, is: active, optional: true, proves: automatic }
  - { never: BYE, at: alice, proves: automatic }
