# Likewise in fire, where `late` is invited too and has not answered yet.
fragment: floor-call-awaits
params: [caller, joined, late]
defaults: { info: ~ }
steps:
  - { for_each: ["${caller}", "${late}"], use: affiliate, with: { group: fire, users: "${each}" } }
  - { use: affiliate, with: { group: fire, users: "${joined}" } }
  - { send: INVITE, from: "${caller}", to: fire, info: "${info}", as: call-start }
  - any_order:
      - { expect: INVITE, at: "${joined}", reply: 200 }
      - { expect: INVITE, at: "${late}", reply: later }
      - { use: others-decline, with: { group: fire, caller: "${caller}", joined: "${joined}", outside: "${late}" } }
  - { expect: 200, at: "${caller}" }
  - { expect: ACK, at: "${joined}" }
  - any_order:
      - { use: floor-is-ready, with: { members: "${caller}" } }
      - { use: floor-is-ready, with: { members: "${joined}" } }
