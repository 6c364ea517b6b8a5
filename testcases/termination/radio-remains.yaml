id: termination/radio-remains
purpose: A call goes on without the radio that began it, and ends for another radio when that is left alone.
needs: [controlling-role]
if:
  - second-last-leaves in ${fire.ends-when}
  - initiator-leaves not in ${fire.ends-when}
  - radio-3 not in ${fire.affiliated}
given:
  - { for_each: [radio, radio-2], use: affiliate-radio, with: { group: fire, user: "${each}" } }
  - { use: affiliate, with: { group: fire, users: [alice] } }
  - { use: new-group-call, with: { group: fire, caller: radio, joined: [alice] } }
  - { use: radio-joins, with: { user: radio-2 } }
steps:
  - { lmr: hang-up, user: radio }
  - { never: BYE, for: "${timers.channel} + ${timers.quiet} * 0.5", proves: 22.179/R-6.2.4-007 }
  - { observe: call, user: radio-2, is: active, proves: 22.179/R-6.2.4-007 }
  - { use: hang-up, with: { users: alice } }
  - { observe: call, user: radio-2, is: idle, proves: 22.179/R-6.2.4-007 }
