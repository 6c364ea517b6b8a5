id: sip/repeated-message
purpose: A retransmitted alert is answered again, and passed on once.
needs: [controlling-role, emergency-alert]
if: ${device.transport} == udp
# A SIP core absorbs the retransmission itself.
unless: ${network.sip-core}
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob] } }
  - { use: cancel-afterwards, with: { group: fire, user: alice } }
  - send: MESSAGE
    from: alice
    to: fire
    info: { alert-ind: true }
    parts: { type: application/vnd.3gpp.mcptt-location-info+xml, file: bodies/emergency-location.xml }
    as: alert
  - { expect: 200, at: alice, as: answer }
  - { expect: MESSAGE, at: bob }
steps:
  - resend: alert
  - { never: MESSAGE, at: bob, proves: RFC3261/17.2/repeated-request }
  - { use: answered-again, with: { request: alert, answer: answer } }
