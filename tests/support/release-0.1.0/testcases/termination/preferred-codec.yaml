id: termination/preferred-codec
purpose: Members are offered the group's preferred codec when the caller can use it.
clause: "22.179"
needs: [controlling-role]
given:
  - { use: affiliate, with: { group: briefing, users: [alice, bob] } }
steps:
  - { send: INVITE, from: alice, to: briefing, sdp: { codecs: [AMR-WB, "${briefing.preferred-codec}"] } }
  - expect: INVITE
    at: bob
    sdp: { codecs: { contains: "${briefing.preferred-codec}" } }
    reply: 200
    proves: R-6.4.9-006
  - { expect: 200, at: alice }
