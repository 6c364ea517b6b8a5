id: private-call/next-call/from-radio
purpose: Each private call has its own caller, callee and commencement mode, after a refusal and after a release.
clause: 24.883/111.1.1.4.1
needs: [controlling-role, private-call, manual-commencement]
given:
  - { lmr: call, user: radio, to: alice, mode: manual }
  - { expect: INVITE, at: alice, reply: [180, 480] }
  - { expect: ACK, at: alice }
  - { observe: call, user: radio, is: idle, optional: true }
steps:
  - { use: next-private-call, with: { caller: radio, callee: carol } }
  - { use: next-private-call, with: { caller: radio-3, callee: carol } }
  - { use: next-private-call, with: { caller: radio-3, callee: alice } }
