# A radio's private call to an MCPTT user, up to the ACK.
fragment: private-call-from-radio
params: [user, radio]
defaults: { mode: automatic, floor: true }
steps:
  - { lmr: call, user: "${radio}", to: "${user}", mode: "${mode}", floor: "${floor}" }
  - { expect: INVITE, at: "${user}", reply: 200, if: "${mode} == automatic" }
  - { expect: INVITE, at: "${user}", reply: [180, 200], if: "${mode} == manual" }
  - { expect: ACK, at: "${user}" }
