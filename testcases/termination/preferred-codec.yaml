id: termination/preferred-codec
purpose: The group's preferred codec is offered to the members and accepted from the caller, who has put another first.
clause: "22.179"
needs: [controlling-role]
given:
  - { use: affiliate, with: { group: briefing, users: [alice, bob] } }
steps:
  - { send: INVITE, from: alice, to: briefing, sdp: { codecs: [AMR-WB, "${briefing.preferred-codec}"] } }
  - expect: INVITE
    at: bob
    sdp: &preferred { codecs: { contains: "${briefing.preferred-codec}" } }
    reply: { status: 200, sdp: { codecs: ["${briefing.preferred-codec}"] } }
    proves: R-6.4.9-006
  - expect: 200
    at: alice
    sdp: *preferred
    proves: R-6.4.9-006
    # RFC 3264 6.1 advises an answer with several codecs to keep the order of the offer.
    checks: { sdp: { first-codec: "${briefing.preferred-codec}" }, severity: warning }
