id: floor-server/counted-priority
purpose: A member who could pre-empt does not if the priority is ${reason}.
clause: 29.380/6.3.5.4.4
needs: [controlling-role, floor-control]
matrix:
  reason:
    negotiated-lower: { params: "mc_queueing;mc_priority=3", asked: ~, most: 3 }
    not-negotiated: { params: mc_queueing, asked: ~, most: 0 }
    not-named: { params: ~, asked: absent, most: 0 }
given:
  - { use: floor-call, with: { caller: dispatcher, joined: [alice], sdp: { floor-params: "${params}" } } }
  - { use: client-talks, with: { user: alice, listeners: dispatcher } }
steps:
  - { send: Floor Request, from: dispatcher, fields: { priority: "${asked}" } }
  - any_order:
      - expect: [Floor Deny, Floor Queue Position Info]
        at: dispatcher
        fields: { queue-priority: { optional: "${most}" } }
        proves: priority-cap
      - { never: Floor Revoke, at: alice, proves: priority-cap }
