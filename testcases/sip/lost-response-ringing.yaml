id: sip/lost-response/ringing
purpose: An INVITE whose 180 was lost gets that 180 again.
needs: [participating-role, private-call, manual-commencement]
if: ["${device.transport} == udp", "${radio-2.answers-by-itself} != true"]
# Behind a SIP core, retransmissions are the business of the core.
unless: ${network.sip-core}
given:
  - { send: INVITE, from: alice, to: radio-2, headers: { Answer-Mode: Manual, Supported: timer }, as: invite }
  - { expect: 180, at: alice, as: ringing }
steps:
  - { use: answered-again, with: { request: invite, answer: ringing } }
