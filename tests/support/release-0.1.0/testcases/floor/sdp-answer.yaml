id: floor/sdp-answer
purpose: The IWF's answer adds no floor control option to the offer, and does not raise its priority.
clause: 24.380/14.3
needs: [controlling-role, floor-control]
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob] } }
  - { send: INVITE, from: alice, to: fire, sdp: { floor-params: mc_priority=2 } }
  - { expect: INVITE, at: bob, reply: 200 }
steps:
  - expect: 200
    at: alice
    sdp:
      floor: present
      # mc_ssrc is the one parameter that an answer may add. A doubled format name is left to the standing rules.
      floor-params: { optional: { pattern: "^(mc_priority=0?[0-2]|mc_ssrc=[0-9]+|MCPTT)$" } }
    proves: answer
