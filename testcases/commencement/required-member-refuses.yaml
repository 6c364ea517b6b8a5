id: commencement/required-member-refuses
purpose: A required member's refusal has the effect that the group sets for a missing one.
needs: [controlling-role, acknowledged-setup, required-members, held-answer, refusal-as-timeout]
matrix:
  action:
    proceed: { group: wait-proceed, status: 200, number: 111 }
    abandon: { group: wait-abandon, status: [486, 480], number: 112 }
given:
  - { use: affiliate, with: { group: "${group}", users: [alice, bob, carol] } }
  - { use: waiting-call, with: { group: "${group}" } }
steps:
  - { send: 486, from: bob }
  - expect: ${status}
    at: alice
    within: ${group.acknowledgement-timeout} + ${timers.message}
    warning: ${number}
    proves: 24.379/6.3.3.3/required-refuses
