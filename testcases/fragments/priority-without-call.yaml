# alice's call with bob has begun an emergency or imminent peril, and is over. The dispatcher is affiliated too.
fragment: priority-without-call
params: [group, kind]
steps:
  - { use: no-radio-stays, with: { group: "${group}" } }
  - { use: running-call, with: { group: "${group}", caller: alice, joined: [bob], outside: [dispatcher] } }
  - { use: raise-priority, with: { group: "${group}", user: alice, kind: "${kind}", joined: [bob], outside: [dispatcher] } }
  - { use: call-ends, with: { group: "${group}", leavers: [bob], last: alice } }
