id: temporary-group/turned-away
purpose: An INVITE that fails one of the checks gets that check's refusal, and nothing goes onward.
clause: 24.883/110.1.1.5.5
needs: [non-controlling-role]
matrix:
  check:
    media: { step: "2", status: 488, sdp: { codecs: [NO-SUCH-CODEC] }, tags: ~ }
    no-mcptt-tag:
      step: 3a
      status: 403
      sdp: ~
      tags: '*;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit'
    no-service-tag: { step: 3b, status: 403, sdp: ~, tags: "*;+g.3gpp.mcptt;require;explicit" }
    other-service:
      step: 3b
      status: 403
      sdp: ~
      tags:
        - "*;+g.3gpp.mcptt;require;explicit"
        - '*;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcvideo";require;explicit'
given:
  - { use: affiliate, with: { group: north, users: [alice, bob] } }
steps:
  - { send: INVITE, from: alice, to: north, sdp: "${sdp}", headers: { Accept-Contact: "${tags}" } }
  - any_order:
      - { expect: "${status}", at: alice, proves: "${step}" }
      - { never: INVITE, proves: "${step}" }
