id: group-session/offer
purpose: Members are offered the caller's media, at the start and on late entry, with the SDP ahead of the other parts.
clause: 24.379/6.3.3.1.1
needs: [controlling-role]
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob] } }
steps:
  - { send: INVITE, from: alice, to: fire, sdp: { codecs: [AMR-WB] } }
  - expect: INVITE
    at: bob
    sdp: &media { speech-streams: 1, speech-title: speech, codecs: { contains: AMR-WB }, floor: present }
    checks: { sdp: { place: 1 }, proves: 24.379/6.5/sdp-first }
    reply: 200
    proves: offer
  - { expect: 200, at: alice }
  - if: [claims late-entry, claims affiliation]
    steps:
      - { use: affiliate, with: { group: fire, users: [dave] } }
      - { expect: INVITE, at: dave, sdp: *media, reply: 200, proves: offer }
