id: termination/last-leaves
purpose: A call that ends with its last participant goes on for one alone, and is over when that one leaves.
needs: [controlling-role, lone-participant]
matrix:
  last:
    initiator: { group: briefing, first: bob, second: alice }
    member: { group: fire, first: alice, second: bob }
unless: ["second-last-leaves in ${group.ends-when}", "${features.administration} == false"]
given:
  - { use: no-radio-stays, with: { group: "${group}" } }
  - if: second-last-leaves in ${group.ends-when}
    lmr: configure
    group: ${group}
    settings: { ends-when: [last-leaves] }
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
