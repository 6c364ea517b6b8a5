id: termination/radio-leaves
purpose: A radio counts as a participant. The call goes on when `${first}` leaves, and ends when the radio does.
needs: [controlling-role]
matrix:
  condition:
    second-last:
      { group: fire, rule: second-last-leaves, rules: "${fire.ends-when}",
        caller: alice, users: [alice, bob], joined: [bob], first: bob, remaining: [alice] }
    initiator:
      { group: briefing, rule: initiator-leaves, rules: "${briefing.ends-when}",
        caller: radio, users: [alice, bob, carol], joined: [alice, bob, carol], first: bob, remaining: [alice, carol] }
    too-few:
      { group: quorum, rule: "${quorum.minimum-to-remain}", rules: [3],
        caller: alice, users: [alice, bob, carol], joined: [bob, carol], first: bob, remaining: [alice, carol] }
if: ["${rule} in ${rules}", "radio-2 not in ${group.affiliated}"]
unless: ["radio not in ${group.members}", "${features.administration} == false"]
given:
  - { use: radio-in-group, with: { group: "${group}" } }
  - { use: affiliate, with: { group: "${group}", users: "${users}" } }
  - { use: new-group-call, with: { group: "${group}", caller: "${caller}", joined: "${joined}" } }
  - { use: radio-joins, with: { user: radio }, unless: "${caller} == radio" }
steps:
  - { use: hang-up, with: { users: "${first}" } }
  - { never: BYE, proves: 22.179/R-6.2.4-007 }
  - { lmr: hang-up, user: radio }
  - { expect: BYE, at: "${remaining}", proves: 22.179/R-6.2.4-007 }
