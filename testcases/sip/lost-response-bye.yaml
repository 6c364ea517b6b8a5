id: sip/lost-response/bye
purpose: A BYE whose 200 was lost gets that 200 again.
needs: [controlling-role]
if: ${device.transport} == udp
# Behind a SIP core, retransmissions are the business of the core.
unless: ${network.sip-core}
given:
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
  - { send: BYE, from: alice, as: bye }
  - { expect: 200, at: alice, as: answer }
steps:
  - { use: answered-again, with: { request: bye, answer: answer } }
