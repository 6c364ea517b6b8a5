id: floor-coding/offer
purpose: The IWF's offer for a call with floor control describes the floor control stream as TS 29.380 says.
needs: [floor-control, "${role}", "${feature}"]
unless: ["${call} == regrouped", "${north.invite-policy} != affiliated"]
matrix:
  call:
    own-group: { role: controlling-role, feature: ~, group: fire, callee: bob }
    regrouped: { role: non-controlling-role, feature: ~, group: north, callee: bob }
    radio-to-user: { role: controlling-role, feature: private-call, group: ~, callee: bob }
    radio-to-group: { role: participating-role, feature: ~, group: ~, callee: police }
given:
  - { use: affiliate, with: { group: "${group}", users: [alice, bob] }, if: "${group}" }
  - { use: affiliate-radio, with: { group: police, user: radio }, if: "${call} == radio-to-group" }
# The standing rules judge the form of each description.
steps:
  - { send: INVITE, from: alice, to: "${group}", if: "${group}" }
  - { lmr: call, user: radio, to: "${callee}", unless: "${group}" }
  - if: ${call} == regrouped
    expect: INVITE
    call: onward
    where: { info: { mcptt-request-uri: { not: { one_of: "${north.members.id}" } } } }
    reply: 200
    checks:
      - &stream { sdp: { floor: present }, proves: 29.380/14.2/floor-stream }
  - expect: INVITE
    at: ${callee}
    reply: 200
    checks:
      - *stream
  - expect: ACK
    at: ${callee}
    optional: true
    within: ${timers.message}
    proves: [29.380/4.3.3.1/media-line, 29.380/4.3.3.1/own-port, 29.380/12/fmtp, 29.380/12/priority-range]
  - { expect: 200, at: alice, if: "${group}" }
