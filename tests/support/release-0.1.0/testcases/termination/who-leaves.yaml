id: termination/who-leaves
purpose: The call goes on when `${first}` leaves, and ends for those who remain when `${second}` does.
needs: [controlling-role]
matrix:
  condition:
    second-last:
      { group: fire, rule: second-last-leaves, rules: "${fire.ends-when}",
        joined: [bob, carol], first: carol, second: bob, remaining: [alice] }
    initiator:
      { group: briefing, rule: initiator-leaves, rules: "${briefing.ends-when}",
        joined: [dispatcher, bob, carol], first: bob, second: alice, remaining: [dispatcher, carol] }
    too-few:
      { group: quorum, rule: "${quorum.minimum-to-remain}", rules: [3],
        joined: [dispatcher, bob, carol], first: bob, second: carol, remaining: [alice, dispatcher] }
if: ${rule} in ${rules}
unless: radio in ${group.affiliated}
given:
  - { use: no-radio-stays, with: { group: "${group}" } }
  - { use: group-call, with: { group: "${group}", caller: alice, joined: "${joined}" } }
steps:
  - { send: BYE, from: "${first}" }
  - { expect: 200, at: "${first}" }
  - { never: BYE, proves: 22.179/R-6.2.4-007 }
  - { send: BYE, from: "${second}" }
  - { expect: 200, at: "${second}" }
  - { expect: BYE, at: "${remaining}", proves: 22.179/R-6.2.4-007 }
