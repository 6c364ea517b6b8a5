id: radio-attach/unanswered
purpose: A radio whose PUBLISH gets no answer is not affiliated, at the latest when timer F expires.
clause: 24.379/9.2.2.2.6
needs: [participating-role, affiliation]
if: ["${police.affiliates-as} == ~", "radio not in ${police.affiliated}"]
given:
  - { lmr: affiliate, user: radio, group: police, result: any }
  - { expect: PUBLISH, at: police, where: { headers: { Expires: { not: 0 } } }, reply: nothing }
  - { wait: "${timers.quiet} * 0.5" }
steps:
  # Only a device that shows the affiliation ahead of the answer makes the case wait.
  - observe: affiliations
    user: radio
    is: { not: { contains: police } }
    within: ${timers.t1} * 64 + ${timers.message}
    optional: true
    proves: refused
  - { send: 408, from: police }
