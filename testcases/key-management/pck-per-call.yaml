id: key-management/pck-per-call
purpose: Each private call of a radio's has a key of its own, encrypted to its own callee.
clause: 29.380/13.1
needs: [media-security, controlling-role, private-call]
protection: private-speech
steps:
  - for_each: [alice, alice, bob]
    steps:
      - { lmr: call, user: radio, to: "${each}", mode: automatic }
      # The monitor opens each key, and compares it with those before.
      - { expect: INVITE, at: "${each}", reply: 200, proves: [private-call-key, 33.180/7.2.2/own-key] }
      - { expect: ACK, at: "${each}" }
      - { use: hang-up, with: { users: "${each}" } }
      - { observe: call, user: radio, is: idle, optional: true }
