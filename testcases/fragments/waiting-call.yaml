# alice calls the group. carol answers; bob has yet to, and the case decides what he does.
fragment: waiting-call
params: [group]
defaults: { invited: [bob] }
steps:
  - { send: INVITE, from: alice, to: "${group}", as: call-start }
  - any_order:
      - { expect: INVITE, at: "${invited}", reply: 183 }
      - { expect: INVITE, at: carol, reply: 200, as: members-invited }
  - { expect: 200, at: alice, unless: claims held-answer }
