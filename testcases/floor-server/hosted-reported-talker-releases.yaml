id: floor-server/hosted/reported-talker-releases
purpose: A reported talker who releases while the temporary group's call is starting is not granted the floor.
clause: 29.380/6.3.5.10.7
needs: [controlling-role, floor-control, temporary-group-host]
given:
  - use: task-force-is-called
  - { use: constituent-reports, with: { group: unit-east, user: carol, priority: 7, reference: 1001 } }
  - { wait: "${timers.channel}" }
steps:
  - { use: relayed-user-sends, with: { message: Floor Release, user: carol, reference: 1001 } }
  - { wait: "${timers.tolerance}" }
  - { use: constituent-answers, with: { group: unit-west } }
  - { expect: 200, at: alice }
  - { expect: Floor Idle, at: [unit-east, unit-west], since: answered, proves: early-release }
  - { never: Floor Granted, at: unit-east, since: answered, proves: early-release }
