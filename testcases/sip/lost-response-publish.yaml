id: sip/lost-response/publish
purpose: An affiliation whose 200 was lost gets that 200 again.
needs: [controlling-role, affiliation]
if: ${device.transport} == udp
# Behind a SIP core, retransmissions are the business of the core.
unless: ${network.sip-core}
given:
  - { use: leave-afterwards, with: { group: fire, user: dave } }
  - { use: publish, with: { group: fire, user: dave, label: publish } }
  - { expect: 200, at: dave, as: answer }
steps:
  - { use: answered-again, with: { request: publish, answer: answer } }
