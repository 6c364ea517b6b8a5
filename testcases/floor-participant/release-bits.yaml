id: floor-participant/release-bits
purpose: A radio's Floor Release has the dual floor bit of its grant, and the normal call bit in a call turned into a broadcast.
clause: 29.380/6.4.4.7
needs: [participating-role, floor-control, "${feature}"]
matrix:
  grant:
    dual: { feature: dual-floor, granted: normal dual-floor, bit: dual-floor }
    broadcast: { feature: broadcast-call, granted: normal broadcast, bit: normal }
given:
  - { use: radio-under-manual-floor, with: { server: police } }
steps:
  - for_each: [first, second]
    steps:
      - { use: radio-is-granted, with: { server: police, fields: { indicator: "${granted}" } } }
      - { stop: radio }
      - { lmr: release, user: radio }
      - { expect: Floor Release, at: police, fields: { indicator: { contains: "${bit}" } }, proves: release-indicator }
      - { send: Floor Idle, from: police }
