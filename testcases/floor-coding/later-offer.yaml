id: floor-coding/later-offer
purpose: The IWF's offer in a re-INVITE has floor control and its options as a first one would, but no mc_granted.
clause: 29.380/14.5
needs: [floor-control, emergency-call, "${role}", "${feature}"]
matrix:
  as: { server: { role: controlling-role, feature: ~ }, participant: { role: participating-role, feature: offers-granted } }
given:
  - if: ${as} == server
    steps:
      - { use: cancel-afterwards, with: { group: fire, user: alice } }
      # The answer to bob may have mc_granted, which a later offer must not repeat.
      - use: group-call
        with: { group: fire, caller: bob, joined: [alice, carol], sdp: { floor-params: mc_queueing;mc_priority=5;mc_implicit_request;mc_granted } }
  - if: ${as} == participant
    steps:
      - { use: radio-calls-with-key-down, with: { offered: mc_granted } }
      - { send: 200, from: police }
      - { expect: ACK, at: police }
      - { lmr: release, user: radio }
steps:
  - if: ${as} == server
    steps:
      - { send: re-INVITE, from: alice, info: { emergency-ind: true, alert-ind: false } }
      - expect: re-INVITE
        at: [bob, carol]
        where: { info: { emergency-ind: true } }
        sdp: &later { floor: present, floor-params: { not: mc_granted } }
        proves: later-offer
        checks:
          - { sdp: { floor-params: { contains: mc_queueing } }, if: [claims floor-queueing, "${fire.queueing}"], proves: later-offer }
      - { expect: 200, at: alice }
  - if: ${as} == participant
    steps:
      - { lmr: upgrade, user: radio, emergency: true }
      - { expect: re-INVITE, at: police, where: { info: { emergency-ind: true } }, sdp: *later, proves: later-offer }
