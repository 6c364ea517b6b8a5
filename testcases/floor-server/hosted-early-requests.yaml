id: floor-server/hosted/early-requests
purpose: While a temporary group's call is starting, relayed requests are queued or denied, and can be withdrawn.
clause: 29.380/6.3.5.10.5
needs: [controlling-role, floor-control, temporary-group-host, floor-queueing]
if: ${task-force.queueing}
given:
  - use: task-force-is-called
  - { use: constituent-answers, with: { group: unit-east } }
  - { wait: "${timers.channel}" }
steps:
  - { use: relayed-user-sends, with: { message: Floor Request, user: carol, reference: 1001, priority: 4 } }
  - expect: Floor Queue Position Info
    at: unit-east
    fields: { position: { one_of: [1, 255] }, queue-priority: 4, track-references: 1001 }
    proves: early-request
    checks: &marked
      - { fields: { indicator: { contains: temporary-group } }, proves: 29.380/6.3.5.4.4/answer-indicator }
  - { use: relayed-user-sends, with: { message: Floor Request, user: dave, reference: 1002, priority: 3 } }
  - expect: Floor Queue Position Info
    at: unit-east
    where: { fields: { track-references: 1002 } }
    fields: { position: { one_of: [2, 255] } }
    proves: early-request
  - { use: relayed-user-sends, with: { message: Floor Request, user: partner, reference: 1003, priority: 1, queueing: 0 } }
  - { expect: Floor Deny, at: unit-east, fields: { cause: 1, track-references: 1003 }, proves: early-request, checks: *marked }
  - { use: relayed-user-sends, with: { message: Floor Release, user: carol, reference: 1001, ack: true } }
  - { expect: Floor Ack, at: unit-east, fields: { source: controlling, acknowledges: Floor Release }, proves: 29.380/6.3.5.5.3/release-ack }
  - { never: Floor Granted, at: unit-east, since: call-start, for: 0s, proves: early-request }
  - { use: constituent-answers, with: { group: unit-west } }
  - { expect: 200, at: alice }
  - { expect: Floor Granted, at: unit-east, fields: { track-references: 1002 }, proves: 29.380/6.3.5.10.7/early-release }
