# alice calls the IWF's temporary group. bob answers, and its constituent groups unit-east and unit-west have not yet.
fragment: task-force-is-called
defaults: { sdp: ~ }
steps:
  - { use: affiliate, with: { group: task-force, users: [alice, bob] } }
  - { for_each: [unit-east, unit-west], floor: "${each}", automatic: false }
  - { send: INVITE, from: alice, to: task-force, sdp: "${sdp}", as: call-start }
  - any_order:
      - { expect: INVITE, at: bob, reply: 200 }
      - { expect: INVITE, at: unit-east, call: to-unit-east, reply: later }
      - { expect: INVITE, at: unit-west, call: to-unit-west, reply: later }
      - { use: others-decline, with: { group: task-force, caller: alice, joined: [bob] } }
