id: wire/answered
purpose: A private call to a radio is answered.
steps:
  - { send: INVITE, from: alice, to: radio, headers: { Answer-Mode: Auto } }
  - { expect: 200, at: alice, proves: 22.179/6.2.1.2/automatic }
