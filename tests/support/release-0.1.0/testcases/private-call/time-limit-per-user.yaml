id: private-call/time-limit-per-user
purpose: One radio's short maximum duration does not apply to another radio's call.
clause: 24.883/111.1.1.4.1
needs: [controlling-role, private-call]
if:
  - ${radio-4.private-call-limit} != unlimited
  - ${radio-4.private-call-limit} != ${radio.private-call-limit}
given:
  - { use: private-call-from-radio, with: { radio: radio, user: alice } }
steps:
  - { never: BYE, at: alice, for: "${radio-4.private-call-limit} + ${timers.tolerance}", proves: "9" }
  - { send: BYE, from: alice }
  - { expect: 200, at: alice, proves: "9" }
