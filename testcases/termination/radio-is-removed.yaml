id: termination/radio-is-removed/own-group
purpose: A radio that is pre-empted from a call of the IWF hears no more of it.
needs: [controlling-role, pre-emption, floor-control]
given:
  - { use: affiliate-radio, with: { group: fire, user: radio } }
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
  - { use: radio-joins, with: { user: radio } }
  - { use: take-floor, with: { user: alice } }
  - { hear: alice, at: radio }
steps:
  - { lmr: pre-empt, user: radio }
  - { observe: call, user: radio, is: idle, proves: 22.179/R-6.2.4-002 }
  # Speech that waited for a channel reaches the radio that much later.
  - { wait: "${timers.channel}" }
  - { hear: nobody, at: radio, proves: 22.179/R-6.2.4-002 }
