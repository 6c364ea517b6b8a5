id: floor-server/no-grant-in-answer
purpose: The answer to a joiner does not grant a floor that another member has.
clause: 29.380/14.3
needs: [controlling-role, floor-control, late-entry]
given:
  - { use: floor-call, with: { caller: alice, joined: [bob], outside: [carol] } }
  - { use: client-talks, with: { user: alice, listeners: bob } }
steps:
  - send: INVITE
    from: carol
    to: fire
    sdp: { floor-params: "mc_queueing;mc_priority=${carol.floor-priority};mc_granted;mc_implicit_request" }
  - { expect: 200, at: carol, sdp: { floor-params: { not: mc_granted } }, proves: granted }
