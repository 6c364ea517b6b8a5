id: sip/repeated-invite
purpose: A retransmitted INVITE starts no second call.
needs: [controlling-role]
if: ${device.transport} == udp
# A SIP core absorbs the retransmission itself.
unless: ${network.sip-core}
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob] } }
  - { send: INVITE, from: alice, to: fire, as: invite }
  - { expect: INVITE, at: bob }
steps:
  - resend: invite
  - { send: 200, from: bob }
  - { expect: 200, at: alice, proves: RFC3261/17.2/repeated-request }
  - { never: [INVITE, BYE], at: [alice, bob], proves: RFC3261/17.2/repeated-request }
