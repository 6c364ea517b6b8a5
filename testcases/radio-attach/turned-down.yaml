id: radio-attach/turned-down
purpose: A radio whose PUBLISH gets ${status} is not affiliated, and can try again.
clause: 24.379/9.2.2.2.6
needs: [participating-role, affiliation]
if: ["${police.affiliates-as} == ~", "radio not in ${police.affiliated}"]
matrix:
  status: [403, 603]
steps:
  - { lmr: affiliate, user: radio, group: police, result: any }
  - { expect: PUBLISH, at: police, where: &joins { headers: { Expires: { not: 0 } } }, reply: "${status}" }
  - { wait: "${timers.quiet} * 0.5" }
  - <<: &outside { observe: affiliations, user: radio, is: { not: { contains: police } }, optional: true }
    unless: claims affiliation-status
    proves: refused
  - { <<: *outside, if: claims affiliation-status, proves: [refused, refused-status] }
  - { lmr: affiliate, user: radio, group: police }
  - { expect: PUBLISH, at: police, where: *joins, reply: 200, proves: form }
