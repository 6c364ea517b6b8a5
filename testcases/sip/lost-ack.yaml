id: sip/lost-ack
purpose: A member's final response that comes again is acknowledged again.
needs: [controlling-role]
if: ${device.transport} == udp
# Behind a SIP core, retransmissions are the business of the core.
unless: ${network.sip-core}
matrix:
  status: [200, 486]
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob] } }
  - { send: INVITE, from: alice, to: fire }
  - { expect: INVITE, at: bob, reply: "${status}", as: invite }
  - { expect: ACK, at: bob, as: ack }
steps:
  # Twice, so that one real loss does no harm.
  - resend: invite
  - resend: invite
  - { expect: repeat, of: ack, proves: RFC3261/13.2.2.4/repeated-ack }
