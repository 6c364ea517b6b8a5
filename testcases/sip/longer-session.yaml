id: sip/longer-session
purpose: A call that is refused for its short session interval is not tried again with one as short.
needs: [controlling-role, private-call]
given:
  - { lmr: call, user: radio, to: alice }
steps:
  - { expect: INVITE, at: alice, capture: { refused: { header: Call-ID } }, reply: { status: 422, headers: { Min-SE: 86400 } } }
  - { expect: ACK, at: alice }
  # RFC 4028 7.3 leaves the second try to the device.
  - expect: INVITE
    at: alice
    where: { headers: { Call-ID: "${refused}" } }
    headers: { Min-SE: present }
    optional: true
    within: ${timers.quiet}
    reply: 480
    proves: RFC4028/7.4/min-se
