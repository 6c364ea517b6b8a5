# After `waiting-call`: the call proceeds when bob answers, and not before.
fragment: waits-for-bob
params: [proves]
steps:
  - { use: call-is-held, with: { proves: "${proves}" } }
  - { send: 200, from: bob }
  - { use: call-proceeds, with: { proves: "${proves}" } }
