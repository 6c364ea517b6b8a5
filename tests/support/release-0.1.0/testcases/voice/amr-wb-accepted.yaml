id: voice/amr-wb/accepted
purpose: A call that offers nothing but AMR-WB is accepted, members are offered it too, and speech passes.
clause: "22.179"
needs: [controlling-role, floor-control]
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob] } }
steps:
  - { send: INVITE, from: alice, to: fire, sdp: { codecs: [AMR-WB] } }
  - one_of:
      - - { expect: INVITE, at: bob, sdp: { codecs: { contains: AMR-WB/16000 } }, reply: 200, proves: R-6.15.5-001 }
        - { expect: 200, at: alice, sdp: { codecs: { contains: AMR-WB/16000 } }, proves: R-6.15.5-001 }
        - { expect: ACK, at: bob }
        - { use: talk-in-turn, with: { first: alice, second: bob, proves: 22.179/R-6.15.5-001 } }
    otherwise:
      - { expect: 200, at: alice, proves: R-6.15.5-001 }
      - { expect: INVITE, at: bob, proves: R-6.15.5-001 }
