id: termination/last-leaves
purpose: A call that ends with its last participant goes on for one alone, and is over when that one leaves.
needs: [controlling-role, "${feature}"]
matrix:
  last:
    initiator: { group: briefing, first: bob, second: alice, feature: ~ }
    # Only here is the end not explained by the initiator's leaving too.
    member: { group: fire, first: alice, second: bob, feature: administration }
if: last-leaves in ${briefing.ends-when}
unless: second-last-leaves in ${briefing.ends-when}
given:
  - { use: no-radio-stays, with: { group: "${group}" } }
  - { lmr: configure, group: fire, settings: { ends-when: [last-leaves] }, if: "${last} == member" }
  - { use: group-call, with: { group: "${group}", caller: alice, joined: [bob] } }
steps:
  - { use: hang-up, with: { users: "${first}" } }
  - { never: BYE, at: "${second}", proves: 22.179/R-6.2.4-007 }
  - { use: hang-up, with: { users: "${second}" } }
  - wait: ${timers.quiet} * 0.25
  # Had the call gone on, alice would join it, and nobody would be invited.
  - { send: INVITE, from: alice, to: "${group}" }
  - { expect: INVITE, at: bob, reply: 200, proves: 22.179/R-6.2.4-007 }
  - { expect: 200, at: alice, warning: { not: 123 }, proves: 22.179/R-6.2.4-007 }
