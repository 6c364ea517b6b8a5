# After `waiting-call`: the call proceeds, and the caller is not told that anyone is missing.
fragment: call-proceeds
params: [proves]
steps:
  - { expect: 200, at: alice, warning: { not: 111 }, proves: "${proves}", if: claims held-answer }
  - unless: claims held-answer
    steps:
      - { expect: ACK, at: carol }
      - { use: take-floor, with: { user: alice, proves: "${proves}" } }
      - { hear: alice, at: carol, proves: "${proves}" }
