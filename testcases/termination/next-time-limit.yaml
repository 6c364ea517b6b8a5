id: termination/next-time-limit
purpose: Each call has the whole time limit and no more, be it a radio's, or one that follows a call which ended early.
clause: "22.179"
needs: [controlling-role]
given:
  - { use: affiliate-radio, with: { group: short-call, user: radio } }
  - { use: affiliate, with: { group: short-call, users: [alice, bob] } }
  - { use: new-group-call, with: { group: short-call, caller: radio, joined: [alice, bob] } }
steps:
  - &limit
    expect: BYE
    at: [alice, bob]
    after: ${short-call.max-duration}
    since: call-start
    started_by: call-answered
    proves: R-6.2.4-006
  - { observe: call, user: radio, is: idle, optional: true, proves: R-6.2.4-006 }
  - { lmr: deaffiliate, user: radio, group: short-call }
  - { observe: affiliations, user: radio, is: { not: short-call }, optional: true }
  - { use: new-group-call, with: { group: short-call, caller: bob, joined: [alice] } }
  - { wait: "${short-call.max-duration} * 0.4", since: call-start }
  - { use: call-ends, with: { group: short-call, leavers: [alice], last: bob } }
  - { use: new-group-call, with: { group: short-call, caller: alice, joined: [bob] } }
  - *limit
