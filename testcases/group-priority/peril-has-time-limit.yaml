id: group-priority/peril-has-time-limit
purpose: Imminent peril does not stop the call's time limit.
needs: [controlling-role, imminent-peril]
given:
  - { use: group-call, with: { group: short-call, caller: alice, joined: [bob], info: { imminentperil-ind: true }, peril: true } }
steps:
  - { expect: BYE, at: [alice, bob], after: "${short-call.max-duration}", since: call-start, started_by: call-answered, proves: 22.179/R-6.2.4-006 }
