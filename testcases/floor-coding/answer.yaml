id: floor-coding/answer
purpose: The IWF answers an offered floor control stream with its own, and adds no option to those offered.
clause: 29.380/14.3
needs: [floor-control, "${role}", "${feature}"]
if: ${north.invite-policy} == affiliated
unless: ${police.affiliates-as}
matrix:
  call:
    own-group: { role: controlling-role, feature: ~, to: fire, group: ~, invited: [bob] }
    chat: { role: controlling-role, feature: chat-group, to: ops, group: ~, invited: [] }
    regrouped: { role: non-controlling-role, feature: ~, to: north, group: ~, invited: [bob] }
    temporary: { role: non-controlling-role, feature: ~, to: north, group: incident, invited: [bob] }
    user-to-radio: { role: participating-role, feature: private-call, to: radio, group: ~, invited: [] }
    group-to-radio: { role: participating-role, feature: ~, to: radio, group: police, invited: [] }
given:
  - { use: affiliate, with: { group: "${to}", users: [alice, bob] }, unless: "${to} == radio" }
  - { use: affiliate-radio, with: { group: police, user: radio }, if: "${call} == group-to-radio" }
steps:
  - { send: INVITE, from: alice, to: "${to}", group: "${group}", sdp: { floor-params: mc_priority=2 } }
  - { use: onward-invite, with: { reply: 200 }, if: "${call} == regrouped" }
  - { expect: INVITE, at: "${invited}", reply: 200 }
  - { use: radio-acknowledges, with: { user: radio }, if: "${call} == group-to-radio" }
  - expect: 200
    at: alice
    checks:
      - &stream { sdp: { floor: present }, proves: floor-stream }
      - { sdp: { floor-params: { optional: { pattern: "^(mc_priority=|mc_(floor_)?ssrc=|MCPTT$)" } } }, proves: nothing-added }
  - { send: re-INVITE, from: alice, sdp: { floor-params: mc_queueing } }
  - expect: 200
    at: alice
    checks:
      - *stream
      - { sdp: { floor-params: { optional: { pattern: "^(mc_queueing|mc_(floor_)?ssrc=|MCPTT$)" } } }, proves: nothing-added }
