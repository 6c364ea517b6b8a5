id: sip/lost-request/re-invite
purpose: The re-INVITE that tells a member of an emergency is repeated until it is answered.
needs: [controlling-role, emergency-call]
if: ${device.transport} == udp
# Behind a SIP core, retransmissions are the business of the core.
unless: ${network.sip-core}
given:
  - { use: cancel-afterwards, with: { group: fire, user: alice } }
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
  - { send: re-INVITE, from: alice, info: { emergency-ind: true, alert-ind: false } }
  - { expect: re-INVITE, at: bob, reply: nothing, as: invite }
steps:
  - { use: asks-again, with: { request: invite, user: bob } }
