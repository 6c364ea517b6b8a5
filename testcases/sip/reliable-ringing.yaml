id: sip/reliable-ringing
purpose: A reliable provisional response gets its PRACK, if the invitation supports that.
needs: [controlling-role, private-call]
steps:
  - { lmr: call, user: radio, to: alice }
  - one_of:
      - - { expect: INVITE, at: alice, where: { headers: { Supported: { contains: 100rel } } }, reply: later }
        - { send: 180, from: alice, headers: { Require: 100rel } }
        - { expect: PRACK, at: alice, proves: RFC3262/4/prack }
      - { expect: INVITE, at: alice, reply: later }
  - { send: 200, from: alice }
  - { expect: ACK, at: alice }
