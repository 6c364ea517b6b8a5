id: floor-server/hosted/overriders
purpose: Of the overriding talkers that two constituent groups report, the higher keeps the dual floor.
clause: 29.380/6.3.4.8.4
needs: [controlling-role, floor-control, temporary-group-host, dual-floor]
if: ${task-force.on-override} == dual-floor
given:
  - use: task-force-is-called
  - use: constituent-reports
    with:
      { group: unit-east, user: carol, priority: 7, reference: 1001,
        overrider: partner, overrider-priority: "${floor.pre-emptive-priority}", overrider-reference: 1002 }
steps:
  - use: constituent-reports
    with:
      { group: unit-west, user: dave, priority: 3, reference: 2001,
        overrider: outsider, overrider-priority: "${dispatcher.floor-priority}", overrider-reference: 2002 }
  - { expect: 200, at: alice }
  - expect: Floor Granted
    at: unit-west
    since: call-start
    fields: { indicator: &dual { contains: dual-floor }, track-references: 2002 }
    proves: highest-overrider
  - { expect: Floor Revoke, at: unit-east, since: call-start, fields: { indicator: *dual, cause: 4 }, proves: highest-overrider }
