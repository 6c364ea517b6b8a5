id: sip/lost-request/message
purpose: The notification of an alert is repeated until it is answered.
needs: [controlling-role, emergency-alert]
if: ${device.transport} == udp
# Behind a SIP core, retransmissions are the business of the core.
unless: ${network.sip-core}
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob] } }
  - { use: raise-alert, with: { group: fire, user: alice } }
  - { expect: MESSAGE, at: bob, reply: nothing, as: notification }
steps:
  - { use: asks-again, with: { request: notification, user: bob } }
