id: floor/dual-floor
purpose: In a group of the IWF with dual floor, an overridden radio keeps the floor and is heard again afterwards.
clause: 24.380/6.3.6
needs: [controlling-role, floor-control, dual-floor]
given:
  - { lmr: configure, group: fire, settings: { on-override: dual-floor }, unless: "${fire.on-override} == dual-floor" }
  - { use: affiliate-radio, with: { group: fire, user: radio-3 } }
  - { use: group-call, with: { group: fire, caller: dispatcher, joined: [bob] } }
  - { use: radio-joins, with: { user: radio-3 } }
  - { lmr: press, user: radio-3 }
  - { talk: radio-3 }
  - { hear: radio-3, at: bob }
steps:
  - { send: Floor Request, from: dispatcher }
  - { expect: Floor Granted, at: dispatcher, fields: { indicator: { contains: dual-floor } }, proves: override }
  - { talk: dispatcher }
  # Whom bob hears meanwhile is local policy, and he is told only of a talker whom he hears.
  - one_of:
      - - { expect: Floor Taken, at: bob, where: { fields: { indicator: { contains: dual-floor } } }, proves: override }
        - { wait: "${timers.quiet} * 0.5" }
    otherwise: { hear: radio-3, not: dispatcher, at: bob, proves: override }
  - { send: Floor Release, from: dispatcher }
  - { hear: radio-3, at: [dispatcher, bob], proves: override }
