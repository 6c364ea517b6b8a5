id: private-call/forced/to-radio
purpose: A forced answer connects a radio that is set to ring, although its user does nothing.
clause: 22.179/6.2.1.2
needs: [participating-role, private-call, manual-commencement, forced-answer]
if: ${radio-2.answer-mode} == manual
unless: ${radio-2.answers-by-itself}
given:
  # Without the header this radio does ring.
  - { send: INVITE, from: dispatcher, to: radio-2, headers: { Answer-Mode: absent }, as: ordinary }
  - { never: final, at: dispatcher }
  - { expect: 180, at: dispatcher }
  - { send: CANCEL, from: dispatcher }
  - { expect: 487, at: dispatcher, to: ordinary }
  - { observe: call, user: radio-2, is: idle, optional: true }
steps:
  - { send: INVITE, from: dispatcher, to: radio-2, headers: { Answer-Mode: absent, Priv-Answer-Mode: Auto } }
  - { expect: 200, at: dispatcher, sdp: { speech: present }, proves: override }
  - { observe: call, user: radio-2, is: active, optional: true, proves: override }
