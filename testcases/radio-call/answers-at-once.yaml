id: radio-call/answers-at-once
purpose: A radio that is set to automatic answers a ${kind} call with no Answer-Mode, first unconfirmed and then confirmed.
needs: [participating-role, "${feature}"]
if: ${setting} == automatic
matrix:
  kind:
    group: { feature: ~, setting: "${radio.acknowledges}", claims: [24.379/6.3.2.2.4.2/answer, 24.379/10.1.1.3.2/own-setting] }
    private: { feature: private-call, setting: "${radio.answer-mode}", claims: [24.379/6.3.2.2.4.2/answer] }
given:
  - { use: affiliate-radio, with: { group: police, user: radio }, if: "${kind} == group" }
steps:
  - { use: call-radio-in-group, with: { group: police, user: radio }, if: "${kind} == group" }
  - { send: INVITE, from: alice, to: radio, if: "${kind} == private" }
  - { observe: call, user: radio, is: active, optional: true, if: "${kind} == group", proves: 24.379/10.1.1.3.2/own-setting }
  - expect: 183
    at: alice
    where: { headers: { P-Answer-State: Unconfirmed } }
    headers: { Content-Type: { not: application/sdp } }
    proves: [24.379/6.3.2.2.5.2/unconfirmed, 24.379/6.3.2.2.5.2/progress-identity]
  - expect: 200
    at: alice
    sdp: { speech: present }
    proves: ${claims}
    checks:
      - { headers: { P-Answer-State: Confirmed }, proves: 24.379/6.3.2.2.5.2/unconfirmed }
