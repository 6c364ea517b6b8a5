id: termination/who-leaves
purpose: The call goes on when `${first}` leaves, and ends for those who remain when `${second}` does.
needs: [controlling-role]
matrix:
  condition:
    second-last: { group: fire, joined: [bob, carol], first: alice, second: bob, remaining: [carol] }
    initiator: { group: briefing, joined: [dispatcher, bob, carol], first: bob, second: alice, remaining: [dispatcher, carol] }
    too-few: { group: quorum, joined: [dispatcher, bob, carol], first: bob, second: carol, remaining: [alice, dispatcher] }
# A radio that is always affiliated would stay in the call, and change the count.
unless: radio in ${group.affiliated}
given:
  - { use: group-call, with: { group: "${group}", caller: alice, joined: "${joined}" } }
steps:
  - { send: BYE, from: "${first}" }
  - { expect: 200, at: "${first}" }
  - { never: BYE, proves: 22.179/R-6.2.4-007 }
  - { send: BYE, from: "${second}" }
  - { expect: 200, at: "${second}" }
  - { expect: BYE, at: "${remaining}", proves: 22.179/R-6.2.4-007 }
