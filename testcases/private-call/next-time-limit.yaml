id: private-call/next-time-limit
purpose: Each private call has the whole maximum duration and no more, after one that ran out and one that ended early.
clause: 24.883/111.1.1.4.1
needs: [controlling-role, private-call]
unless: ${radio-4.private-call-limit} == unlimited
given:
  - { use: private-call-from-radio, with: { radio: radio-4, user: alice } }
  - { expect: BYE, at: alice, within: "${radio-4.private-call-limit} + ${timers.message}" }
  - &idle { observe: call, user: radio-4, is: idle, optional: true }
steps:
  - { use: private-call-from-radio, with: { radio: radio-4, user: alice } }
  - { never: BYE, at: alice, for: "${radio-4.private-call-limit} * 0.4", proves: expiry }
  - { use: hang-up, with: { users: alice } }
  - *idle
  - { lmr: call, user: radio-4, to: alice }
  - { expect: INVITE, at: alice, reply: 200, as: invite }
  - { expect: BYE, at: alice, after: "${radio-4.private-call-limit}", since: invite, proves: expiry }
