# `leavers` hang up, and so the call is over for `last` too. It leaves no BYE for a later step to take.
fragment: call-ends
params: [group, leavers, last]
steps:
  - { use: hang-up, with: { users: "${leavers}" } }
  - { expect: BYE, at: "${last}", if: "second-last-leaves in ${group.ends-when}" }
  - { use: hang-up, with: { users: "${last}" }, if: "second-last-leaves not in ${group.ends-when}" }
  - wait: ${timers.quiet} * 0.25
