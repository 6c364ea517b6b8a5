id: admission/no-codec
purpose: A call that offers no speech codec which the device could have is refused.
needs: [controlling-role, "${feature}"]
matrix:
  kind: { prearranged: { group: fire, feature: ~ }, chat: { group: ops, feature: chat-group } }
given:
  - { use: affiliate, with: { group: "${group}", users: [alice, bob] } }
steps:
  - { send: INVITE, from: alice, to: "${group}", sdp: { codecs: [X-UNKNOWN/8000] } }
  - { use: turned-away, with: { user: alice, status: 488, proves: 24.379/10.1.1.4.2/media } }
