id: sip/lost-request/invite
purpose: A member's invitation is repeated until it is answered.
needs: [controlling-role]
if: ${device.transport} == udp
# Behind a SIP core, retransmissions are the business of the core.
unless: ${network.sip-core}
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob] } }
  - { send: INVITE, from: alice, to: fire }
  - { expect: INVITE, at: bob, reply: nothing, as: invite }
steps:
  - { use: asks-again, with: { request: invite, user: bob } }
