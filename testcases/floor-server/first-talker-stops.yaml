id: floor-server/first-talker-stops
purpose: When the overridden talker stops, those who heard only her are told so, and who talks now.
clause: 29.380/6.3.4.3.2
needs: [controlling-role, floor-control, dual-floor, dual-floor-listening]
if: ${carol.hears} == overridden
given:
  - use: dual-floor-call
  - use: dispatcher-overrides
steps:
  - { send: Floor Release, from: alice }
  - { expect: Floor Idle, at: carol, proves: overridden-stops }
  - { expect: Floor Taken, at: carol, fields: { granted-party: "${dispatcher.id}" }, proves: overridden-stops }
  - { hear: dispatcher, at: [bob, carol], proves: overridden-stops }
