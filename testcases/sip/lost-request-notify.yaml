id: sip/lost-request/notify
purpose: A NOTIFY is repeated until it is answered.
needs: [controlling-role, affiliation]
if: ${device.transport} == udp
# Behind a SIP core, retransmissions are the business of the core.
unless: ${network.sip-core}
given:
  - { use: subscribe, with: { group: fire, user: dave } }
  - { expect: 2xx, at: dave }
  - { expect: NOTIFY, at: dave, reply: nothing, as: notify }
steps:
  - { use: asks-again, with: { request: notify, user: dave } }
