id: sip/lost-request/bye
purpose: The BYE for a radio that hangs up is repeated until it is answered.
needs: [participating-role, private-call]
if: ${device.transport} == udp
# Behind a SIP core, retransmissions are the business of the core.
unless: ${network.sip-core}
given:
  - { use: private-call-to-radio, with: { user: alice, radio: radio } }
  - { observe: call, user: radio, is: active, optional: true }
  - { lmr: hang-up, user: radio }
  - { expect: BYE, at: alice, reply: nothing, as: bye }
steps:
  - { use: asks-again, with: { request: bye, user: alice } }
