# A call in fire, where an override leaves the talker talking. alice has the floor.
fragment: dual-floor-call
steps:
  - { lmr: configure, group: fire, settings: { on-override: dual-floor }, unless: "${fire.on-override} == dual-floor" }
  - { use: floor-call, with: { caller: dispatcher, joined: [alice, bob, carol] } }
  - { use: client-talks, with: { user: alice, listeners: [bob, carol] } }
