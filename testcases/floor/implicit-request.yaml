id: floor/implicit-request
purpose: A caller whose INVITE asks for the floor gets it without a Floor Request.
clause: 24.380/14.3
needs: [controlling-role, floor-control]
given:
  - use: group-call
    with: { group: fire, caller: alice, joined: [bob], sdp: { floor-params: mc_implicit_request } }
steps:
  - { use: implicit-request-is-served, with: { proves: 24.380/14.3/implicit-request } }
  - { hear: alice, at: bob, proves: implicit-request }
