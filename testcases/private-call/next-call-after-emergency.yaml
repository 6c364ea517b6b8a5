id: private-call/next-call/after-emergency
purpose: One radio's emergency call and alert leave no trace in the ordinary call of two other users.
needs: [controlling-role, private-call, emergency-private-call]
given:
  - { lmr: call, user: radio, to: bob, emergency: true, alert: "${features.emergency-alert}" }
  - { expect: INVITE, at: bob, info: { emergency-ind: true }, reply: 200 }
  - { expect: ACK, at: bob }
  - { use: hang-up, with: { users: bob } }
  - { observe: call, user: radio, is: idle, optional: true }
steps:
  - { use: next-private-call, with: { caller: radio-2, callee: alice } }
