# A call of the IWF's temporary group, with both constituent groups in it. alice has the floor.
fragment: task-force-call
steps:
  - use: task-force-is-called
  - { for_each: [unit-east, unit-west], use: constituent-answers, with: { group: "${each}" } }
  - { expect: 200, at: alice }
  - { use: floor-is-ready, with: { members: [alice, unit-east] } }
  - { use: client-talks, with: { user: alice, listeners: unit-east } }
