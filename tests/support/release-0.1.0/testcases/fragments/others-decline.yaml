# Members who are always affiliated, and have no part in the call, turn it down. Left ringing, they could keep it alive.
fragment: others-decline
params: [group, caller, joined]
defaults: { outside: [] }
steps:
  - for_each: [dispatcher, alice, bob, carol, partner]
    if: ["${each} in ${group.affiliated}", "${each} != ${caller}"]
    unless: ${each} in ${joined}
    steps:
      - { expect: INVITE, at: "${each}", reply: 480, unless: "${each} in ${outside}" }
