id: commencement/set-action
purpose: An authorised user's choice of what happens at the timeout applies to the next call.
clause: 22.179/6.2.1.1
needs: [controlling-role, acknowledged-setup, required-members, held-answer, administration]
matrix:
  action:
    abandon: { group: wait-proceed, status: 480, number: 112 }
    proceed: { group: wait-abandon, status: 200, number: 111 }
given:
  - { use: affiliate, with: { group: "${group}", users: [alice, bob, carol] } }
steps:
  - { lmr: configure, group: "${group}", by: dispatcher, settings: { on-timeout: "${action}" }, proves: set-action }
  - { use: waiting-call, with: { group: "${group}" } }
  - expect: ${status}
    at: alice
    within: ${group.acknowledgement-timeout} + ${timers.message}
    warning: ${number}
    proves: set-action
