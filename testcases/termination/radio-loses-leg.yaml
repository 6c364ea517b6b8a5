id: termination/radio-is-removed/mcptt-group
purpose: A radio that is pre-empted from a call of the MCPTT system is told why, and its leg is released.
needs: [participating-role, pre-emption]
# A leg that all radios share may be kept for the others.
if: ${police.affiliates-as} == ~
given:
  - { use: mcptt-group-call, with: { radios: radio } }
steps:
  - { lmr: pre-empt, user: radio }
  - { observe: notices, user: radio, is: { contains: pre-empted }, proves: 22.179/R-6.2.4-002 }
  - { observe: call, user: radio, is: idle, proves: 22.179/R-6.2.4-002 }
  - { expect: BYE, at: alice, severity: warning }
