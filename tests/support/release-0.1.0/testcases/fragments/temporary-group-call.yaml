# A call of alice's in the regrouped group north, joined to the temporary group's call, which is named `onward`.
fragment: temporary-group-call
params: [joined]
steps:
  - { use: affiliate, with: { group: north, users: alice } }
  - { use: affiliate, with: { group: north, users: "${joined}" } }
  - { send: INVITE, from: alice, to: north }
  - { use: onward-invite, with: { reply: 200 } }
  - { expect: INVITE, at: "${joined}", reply: 200 }
  - { expect: 200, at: alice }
  - { expect: ACK, at: "${joined}" }
