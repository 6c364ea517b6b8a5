id: radio-call/two-callers
purpose: Each of two radios calls a group of the MCPTT system as its participating function would have it, and leaves.
needs: [participating-role]
steps:
  # The contracts radio-invite and radio-bye hold the checks.
  - for_each: [radio, radio-2]
    steps:
      - { use: affiliate-radio, with: { group: police, user: "${each}" } }
      - { lmr: call, user: "${each}", to: police }
      - expect: INVITE
        at: police
        reply: 200
        proves: [24.379/6.3.2.1.3/headers, 24.379/6.3.2.1.3/own-identity, 24.379/10.1.1.3.1.1/client-id, 24.379/10.1.1.3.1.1/no-answer-mode]
      - { expect: ACK, at: police }
      - { observe: call, user: "${each}", is: active, optional: true }
      - { lmr: hang-up, user: "${each}" }
      - { expect: BYE, at: police, proves: 24.379/6.3.2.1.6/bye }
