# After `waiting-call`: the caller is answered when bob answers, and not before.
fragment: waits-for-bob
params: [proves]
steps:
  - { never: final, at: alice, proves: "${proves}" }
  - { send: 200, from: bob }
  - { expect: 200, at: alice, warning: { not: 111 }, proves: "${proves}" }
