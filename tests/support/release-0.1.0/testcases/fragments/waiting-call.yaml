# alice calls the group. carol answers; bob's client rings, and the case decides what he does.
fragment: waiting-call
params: [group]
steps:
  - { send: INVITE, from: alice, to: "${group}", as: call-start }
  - any_order:
      - { expect: INVITE, at: bob, reply: 180 }
      - { expect: INVITE, at: carol, reply: 200 }
