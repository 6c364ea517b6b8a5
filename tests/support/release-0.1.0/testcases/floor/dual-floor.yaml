id: floor/dual-floor
purpose: In a group of the IWF with dual floor, an overridden radio keeps the floor and is heard again afterwards.
clause: 24.380/6.3.6
needs: [controlling-role, floor-control, dual-floor]
given:
  - { lmr: configure, group: fire, settings: { on-override: dual-floor }, unless: "${fire.on-override} == dual-floor" }
  - { use: affiliate-radio, with: { group: fire, user: radio-3 } }
  - { use: group-call, with: { group: fire, caller: dispatcher, joined: [bob] } }
  - { observe: call, user: radio-3, is: active, optional: true }
  - { lmr: press, user: radio-3 }
  - { talk: radio-3 }
  - { hear: radio-3, at: bob }
steps:
  - { send: Floor Request, from: dispatcher }
  - { expect: Floor Granted, at: dispatcher, fields: { indicator: { contains: dual-floor } }, proves: override }
  - { talk: dispatcher }
  - { expect: Floor Taken, at: bob, where: { fields: { indicator: { contains: dual-floor } } }, proves: override }
  # Whom bob hears meanwhile is a matter of configuration.
  - { wait: "${timers.quiet} * 0.5" }
  - { send: Floor Release, from: dispatcher }
  - { hear: radio-3, at: [dispatcher, bob], proves: override }
