# Users leave a call. The device may have ended it for the last of them at the same moment.
fragment: hang-up
params: [users]
steps:
  - for_each: ${users}
    steps:
      - { send: BYE, from: "${each}" }
      - { expect: [200, 481], at: "${each}" }
