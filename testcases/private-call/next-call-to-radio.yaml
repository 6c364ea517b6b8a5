id: private-call/next-call/to-radio
purpose: After a call that was refused, cancelled or answered, the next one to the radio commences in its own mode.
clause: 22.179/6.2.1.2
needs: [participating-role, private-call, manual-commencement]
if: ${radio.answer-mode} == automatic
unless: ${radio.answers-by-itself}
given:
  - { send: INVITE, from: alice, to: radio, headers: { Answer-Mode: Manual } }
  - { observe: call, user: radio, is: ringing }
  - { lmr: refuse, user: radio }
  - { expect: [4xx, 6xx], at: alice }
  - &idle { observe: call, user: radio, is: idle }
steps:
  - { send: INVITE, from: bob, to: radio, headers: { Answer-Mode: Manual }, as: invite }
  - { observe: call, user: radio, is: ringing, proves: manual }
  - { send: CANCEL, from: bob }
  - { expect: 487, at: bob, to: invite, proves: manual }
  - *idle
  - { send: INVITE, from: carol, to: radio, headers: { Answer-Mode: Auto } }
  - { expect: 200, at: carol, proves: automatic }
  - { use: hang-up, with: { users: carol } }
  - *idle
  - { send: INVITE, from: alice, to: radio, headers: { Answer-Mode: Manual } }
  - { observe: call, user: radio, is: ringing, proves: manual }
  - { never: final, at: alice, proves: manual }
