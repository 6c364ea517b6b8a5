# A call of alice's in the MCPTT system's group police, with one leg for each radio.
fragment: mcptt-group-call
params: [radios]
steps:
  - { for_each: "${radios}", use: affiliate-radio, with: { group: police, user: "${each}" } }
  - for_each: ${radios}
    steps:
      - { send: INVITE, from: alice, to: "${each}", group: police, headers: { Answer-Mode: Auto } }
      - { expect: 200, at: alice }
      - { observe: call, user: "${each}", is: active, optional: true }
