id: termination/set-preferred-codec
purpose: A radio's call offers the codec that an administrator has made the group's preferred one.
clause: "22.179"
needs: [controlling-role, administration]
given:
  - { use: affiliate-radio, with: { group: fire, user: radio } }
  - { use: affiliate, with: { group: fire, users: [bob] } }
steps:
  - { lmr: configure, group: fire, settings: { preferred-codec: "${briefing.preferred-codec}" }, proves: R-6.4.9-006 }
  - { lmr: call, user: radio, to: fire }
  - expect: INVITE
    at: bob
    sdp: { codecs: { contains: "${briefing.preferred-codec}" } }
    reply: 200
    proves: R-6.4.9-006
