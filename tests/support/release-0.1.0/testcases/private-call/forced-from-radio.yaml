id: private-call/forced/from-radio
purpose: A radio with the right can force the callee to answer, and one without it cannot.
clause: 22.179/6.2.1.2
needs: [controlling-role, private-call, forced-answer]
steps:
  - { lmr: call, user: radio, to: alice, mode: forced }
  - { expect: INVITE, at: alice, headers: { Priv-Answer-Mode: Auto }, reply: 200, proves: override }
  - { expect: ACK, at: alice }
  # The IWF may refuse this call, or place it as an ordinary one.
  - { lmr: call, user: radio-3, to: carol, mode: forced, result: any }
  - { never: INVITE, at: carol, where: { headers: { Priv-Answer-Mode: Auto } }, for: "${timers.message}", proves: override }
