id: commencement/radio-acknowledges
purpose: An affiliated radio acknowledges a group call when it is asked to, by itself or by its user's hand.
clause: 22.179/6.2.1.1
needs: [participating-role]
matrix:
  way:
    automatic: { mode: Auto, policy: automatic }
    by-hand: { mode: Manual, policy: "${radio.acknowledges}" }
if: ${radio.acknowledges} == ${policy}
unless: ["${way} == by-hand", "${radio.answers-by-itself}"]
given:
  - { use: affiliate-radio, with: { group: police, user: radio } }
steps:
  - { send: INVITE, from: alice, to: radio, group: police, headers: { Answer-Mode: "${mode}" } }
  - if: ${way} == by-hand
    steps:
      - { observe: call, user: radio, is: ringing, proves: member-acknowledges }
      - { never: final, at: alice, proves: member-acknowledges }
      - { lmr: answer, user: radio }
  - { expect: 200, at: alice, proves: member-acknowledges }
  - { observe: call, user: radio, is: active, proves: member-acknowledges }
