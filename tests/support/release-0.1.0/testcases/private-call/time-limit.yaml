id: private-call/time-limit
purpose: The IWF releases a private call at the caller's maximum duration, counted from the INVITE and not from the answer.
clause: 24.883/111.1.1.4.1
needs: [controlling-role, private-call]
unless: ${radio-4.private-call-limit} == unlimited
matrix:
  answer:
    prompt: { share: 0, claims: [expiry] }
    late: { share: 0.6, claims: ["9", expiry] }
given:
  - { lmr: call, user: radio-4, to: alice }
  - { expect: INVITE, at: alice, as: invite, reply: 180 }
steps:
  - { wait: "${radio-4.private-call-limit} * ${share}", since: invite }
  - { send: 200, from: alice }
  - { expect: ACK, at: alice }
  - { expect: BYE, at: alice, after: "${radio-4.private-call-limit}", since: invite, proves: "${claims}" }
  - { observe: call, user: radio-4, is: idle, optional: true, proves: expiry }
