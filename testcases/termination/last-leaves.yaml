id: termination/last-leaves
purpose: A call that ends with its last participant goes on for one alone, and is over when she leaves.
needs: [controlling-role]
if: last-leaves in ${briefing.ends-when}
unless: second-last-leaves in ${briefing.ends-when}
given:
  - { use: group-call, with: { group: briefing, caller: alice, joined: [bob] } }
steps:
  - { use: hang-up, with: { users: bob } }
  - { never: BYE, at: alice, proves: 22.179/R-6.2.4-007 }
  - { use: hang-up, with: { users: alice } }
  # Had the call gone on, alice would join it, and nobody would be invited.
  - { send: INVITE, from: alice, to: briefing }
  - { expect: INVITE, at: bob, reply: 200, proves: 22.179/R-6.2.4-007 }
  - { expect: 200, at: alice, warning: { not: 123 }, proves: 22.179/R-6.2.4-007 }
