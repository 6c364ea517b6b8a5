id: floor-server/sdp-offer
purpose: An invitation offers queueing, and each member's own priority.
clause: 29.380/14.2
needs: [controlling-role, floor-control]
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob, dispatcher] } }
steps:
  # What the caller offers has no bearing on it.
  - { send: INVITE, from: alice, to: fire, sdp: { floor-params: mc_priority=1 } }
  - expect: INVITE
    at: [bob, dispatcher]
    sdp:
      floor-params:
        one_of: [{ contains: "mc_priority=${each.floor-priority}" }, { contains: "mc_priority=0${each.floor-priority}" }]
    proves: priority
    checks:
      - { sdp: { floor-params: { contains: mc_queueing } }, if: [claims floor-queueing, "${fire.queueing}"], proves: queueing }
    reply: 200
  - { expect: 200, at: alice }
