id: floor-relay/options
purpose: As a relay the IWF returns the priority that the temporary group offers, and passes its mc_queueing on.
clause: 29.380/14.3
needs: [non-controlling-role, floor-control]
if: ${north.invite-policy} == affiliated
given:
  - { use: affiliate, with: { group: north, users: [bob, carol] } }
steps:
  - { send: INVITE, from: dispatcher, to: north, group: incident, sdp: { floor-params: mc_priority=42;mc_queueing } }
  - expect: INVITE
    at: [bob, carol]
    reply: 200
    checks:
      - { sdp: { floor-params: { contains: mc_queueing } }, if: claims floor-queueing, proves: 29.380/14.2/queueing }
  - expect: 200
    at: dispatcher
    sdp: { floor-params: { contains: mc_priority=42 } }
    proves: [priority-returned, 29.380/12/fmtp]
    checks:
      - { sdp: { floor-params: { contains: mc_queueing } }, if: claims floor-queueing, proves: queueing }
  - { send: re-INVITE, from: dispatcher, sdp: { floor-params: mc_queueing;mc_priority=2 } }
  - { expect: 200, at: dispatcher, sdp: { floor-params: { contains: mc_priority=2 } }, proves: priority-returned }
