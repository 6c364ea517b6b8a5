id: floor-server/answered-options
purpose: The answer keeps queueing, and has the priority of the ${least}, which is the lowest.
clause: 29.380/14.3
needs: [controlling-role, floor-control, "${feature}"]
matrix:
  least:
    offer: { user: dispatcher, offered: 2, agreed: 2, feature: ~ }
    member: { user: alice, offered: 99, agreed: "${alice.floor-priority}", feature: ~ }
    system: { user: carol, offered: 99, agreed: "${floor.priority-levels}", feature: administration }
unless: ["${least} == system", "98 < ${floor.priority-levels}"]
given:
  - { lmr: configure, user: carol, settings: { floor-priority: 99 }, if: "${least} == system" }
  - { use: affiliate, with: { group: fire, users: ["${user}", bob] } }
  - { send: INVITE, from: "${user}", to: fire, sdp: { floor-params: "mc_queueing;mc_priority=${offered}" } }
  - { expect: INVITE, at: bob, reply: 200 }
steps:
  - expect: 200
    at: ${user}
    sdp: { floor-params: { one_of: [{ contains: "mc_priority=${agreed}" }, { contains: "mc_priority=0${agreed}" }] } }
    proves: priority
    checks:
      - { sdp: { floor-params: { contains: mc_queueing } }, if: [claims floor-queueing, "${fire.queueing}"], proves: queueing }
