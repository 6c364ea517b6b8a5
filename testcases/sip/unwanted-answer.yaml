id: sip/unwanted-answer
purpose: An answer that comes after the radio has hung up is acknowledged, and the call is released.
needs: [controlling-role, private-call]
# A SIP core sends a provisional response of its own.
unless: ${network.sip-core}
given:
  - { lmr: call, user: radio, to: alice }
  - { expect: INVITE, at: alice, reply: nothing }
  - { lmr: hang-up, user: radio }
  - wait: ${timers.quiet} * 0.25
steps:
  # With no provisional response, the device has had no chance to cancel.
  - { send: 200, from: alice }
  - { expect: ACK, at: alice, proves: RFC3261/15/unwanted-answer }
  - { expect: BYE, at: alice, proves: RFC3261/15/unwanted-answer }
