id: private-call/invite
purpose: A radio's private call leaves the IWF as a controlling function's INVITE to the callee's participating function.
clause: 24.883/111.1.1.4.1
needs: [controlling-role, private-call, "${feature}"]
matrix:
  system:
    own: { caller: radio, callee: alice, feature: private-call }
    partner: { caller: radio-3, callee: partner, feature: partner-system }
steps:
  - { lmr: call, user: "${caller}", to: "${callee}" }
  # No `at`: an INVITE that names the wrong callee has to fail on that, and not look like a missing one.
  - expect: INVITE
    proves: ["1", 24.379/11.1.1.4.1/identity]
    checks:
      - { info: { mcptt-calling-user-id: "${caller.id}" }, proves: "2" }
      - { info: { emergency-ind: { not: true } }, proves: 3a }
      - { info: { alert-ind: { not: true } }, proves: 3b }
      - { info: { mcptt-request-uri: "${callee.id}" }, proves: "4" }
      - { uri: "${callee.participating}", proves: "5" }
      - headers: { Resource-Priority: { not: "${priority.emergency-private}" } }
        if: ${priority.emergency-private} != ${priority.normal}
        proves: 6a
      - { sdp: { speech: present, speech-title: speech, floor: present }, proves: "7" }
    reply: 200
  - { expect: ACK }
