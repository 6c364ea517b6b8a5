id: floor-server/hosted/start
purpose: A temporary group's floor is ${outcome} only when the last constituent group ${last}.
clause: 29.380/6.3.4.8.4
needs: [controlling-role, floor-control, temporary-group-host]
matrix:
  outcome:
    granted: { asks: ";mc_granted;mc_implicit_request" }
    idle: { asks: "" }
  last: [accepts, refuses]
given:
  - { use: task-force-is-called, with: { sdp: { floor-params: "mc_queueing;mc_priority=${alice.floor-priority}${asks}" } } }
  - { use: constituent-answers, with: { group: unit-east } }
steps:
  - { wait: "${timers.quiet}" }
  - { for_each: [alice, unit-east], never: [Floor Granted, Floor Taken], at: "${each}", since: call-start, for: 0s, proves: start }
  - { use: constituent-answers, with: { group: unit-west }, if: "${last} == accepts" }
  - { send: 480, from: unit-west, as: answered, if: "${last} == refuses" }
  - { expect: 200, at: alice, if: "${outcome} == idle" }
  - if: ${outcome} == idle
    expect: Floor Idle
    at: [alice, unit-east]
    since: answered
    proves: start
    checks:
      - { fields: &bit { indicator: { contains: temporary-group } }, proves: 29.380/6.3.4.3.2/idle-indicator }
  - if: ${outcome} == granted
    steps:
      - { expect: 200, at: alice, sdp: { floor-params: { not: mc_granted } }, proves: 29.380/14.3/granted }
      - { expect: Floor Granted, at: alice, since: answered, proves: start, checks: &marked [{ fields: *bit, proves: 29.380/6.3.4.4.2/indicator }] }
      - { talk: alice }
      - { expect: Floor Taken, at: [bob, unit-east], since: answered, proves: start, checks: *marked }
      - { hear: alice, at: [bob, unit-east], proves: start }
