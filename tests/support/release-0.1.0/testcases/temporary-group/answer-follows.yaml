id: temporary-group/answer-follows
purpose: The caller is not answered before the temporary group is, and its answer then has the codec that was chosen there.
clause: 24.883/110.1.1.5.5
needs: [non-controlling-role]
given:
  - { use: affiliate, with: { group: north, users: [alice] } }
steps:
  - { send: INVITE, from: alice, to: north, sdp: { codecs: [AMR-WB, PCMU] } }
  - one_of:
      - - { expect: INVITE, at: incident, where: { sdp: { codecs: { contains: PCMU } } } }
        - { never: 200, at: alice, proves: ok-2a }
        - { send: 200, from: incident, sdp: { codecs: [PCMU] } }
        - expect: 200
          at: alice
          sdp: { speech: present }
          proves: ok-2a
          # An IWF that transcodes could keep to the caller's first codec.
          checks: { sdp: { first-codec: PCMU }, severity: warning }
      - - { expect: INVITE, at: incident }
        - { never: 200, at: alice, proves: ok-2a }
        - { send: 200, from: incident }
        - { expect: 200, at: alice, sdp: { speech: present }, proves: ok-2a }
    otherwise: { inconclusive: "no INVITE named the temporary group in mcptt-request-uri" }
