# alice calls the IWF's temporary group. bob is in the call, and its constituent groups unit-east and unit-west have not answered yet.
fragment: task-force-is-called
defaults: { sdp: ~ }
steps:
  - { use: affiliate, with: { group: task-force, users: [alice, bob] } }
  - { for_each: [unit-east, unit-west], floor: "${each}", automatic: false }
  # TS 24.379 10.1.1.4.2 step 6a refuses a call to a temporary group that names no calling group.
  - { send: INVITE, from: alice, to: task-force, info: &own { mcptt-calling-group-id: "${task-force.id}" }, sdp: "${sdp}", as: call-start }
  - any_order:
      - { expect: INVITE, at: unit-east, call: to-unit-east, reply: later }
      - { expect: INVITE, at: unit-west, call: to-unit-west, reply: later }
      - { use: others-decline, with: { group: task-force, caller: alice, joined: [bob] } }
  # Step 14f invites only the constituent groups.
  - one_of:
      - { expect: INVITE, at: bob, reply: 200 }
    within: ${timers.quiet}
    otherwise:
      - { send: INVITE, from: bob, to: task-force, info: *own }
      - { expect: 200, at: bob }
