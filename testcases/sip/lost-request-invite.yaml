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
  - { expect: repeat, of: invite, within: "${timers.t1} + ${timers.message}", proves: RFC3261/17.1/retransmission }
  - { send: 200, from: bob }
  - { expect: ACK, at: bob }
