id: private-call/manual/to-radio
purpose: A call with manual commencement rings until the radio's user accepts or refuses it, or the caller gives up.
clause: 22.179/6.2.1.2
needs: [participating-role, private-call, manual-commencement]
unless: ${callee.answers-by-itself}
if: ${callee.answer-mode} == ${setting}
matrix:
  chosen-by:
    caller: { header: Manual, callee: radio, setting: "${radio.answer-mode}" }
    callee: { header: absent, callee: radio-2, setting: manual }
  outcome: [accepted, refused, cancelled]
steps:
  - { send: INVITE, from: alice, to: "${callee}", headers: { Answer-Mode: "${header}" }, as: invite }
  - { never: final, at: alice, proves: manual }
  - { expect: 180, at: alice, proves: caller-notified }
  - { observe: call, user: "${callee}", is: ringing, optional: true, proves: [manual, caller-notified] }
  - if: ${outcome} == accepted
    steps:
      # Here an answer that came by itself would look like the user's, so the wait is the longest.
      - { never: final, at: alice, for: "${timers.message}", proves: manual }
      - { lmr: answer, user: "${callee}" }
      - { expect: 200, at: alice, sdp: { speech: present }, proves: manual }
      - { observe: call, user: "${callee}", is: active, optional: true, proves: manual }
  - if: ${outcome} == refused
    steps:
      - { lmr: refuse, user: "${callee}" }
      - { expect: [4xx, 6xx], at: alice, proves: manual, checks: [{ warning: 110, severity: warning }] }
  - if: ${outcome} == cancelled
    steps:
      - { send: CANCEL, from: alice }
      - { expect: 200, at: alice, to: CANCEL, proves: manual }
      - { expect: 487, at: alice, to: invite, proves: manual }
  - { observe: call, user: "${callee}", is: idle, optional: true, unless: "${outcome} == accepted", proves: manual }
