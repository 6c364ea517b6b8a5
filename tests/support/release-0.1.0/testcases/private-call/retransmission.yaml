id: private-call/retransmission
purpose: The INVITE goes through the SIP core, if there is one, and over UDP is repeated until it is answered.
clause: 24.883/111.1.1.4.1
needs: [controlling-role, private-call]
steps:
  - { lmr: call, user: radio, to: alice }
  - { expect: INVITE, at: alice, as: invite, routed: true, reply: nothing, proves: "8" }
  # Behind a SIP core, the repeats are the core's.
  - unless: ${network.sip-core}
    steps:
      - { expect: repeat, of: invite, within: "${timers.t1} + ${timers.message}", proves: "8" }
      - { expect: repeat, of: invite, within: "${timers.t1} * 2 + ${timers.message}", proves: "8" }
  - { send: 200, from: alice }
  - { expect: ACK, at: alice, proves: "8" }
