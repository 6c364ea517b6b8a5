id: radio-attach/leaves-anyway
purpose: A radio has left its group although the owner refuses that PUBLISH.
clause: 24.379/9.2.2.2.6
needs: [participating-role, affiliation]
if: ["${police.affiliates-as} == ~", "radio not in ${police.affiliated}"]
given:
  - { lmr: affiliate, user: radio, group: police }
  - { expect: PUBLISH, at: police, reply: 200 }
  - { observe: affiliations, user: radio, is: { contains: police }, optional: true }
steps:
  - { lmr: deaffiliate, user: radio, group: police, result: any }
  - { expect: PUBLISH, where: { headers: { Expires: 0 } }, reply: 403 }
  - { wait: "${timers.quiet} * 0.25" }
  - { observe: affiliations, user: radio, is: { not: { contains: police } }, optional: true, proves: leave-refused }
