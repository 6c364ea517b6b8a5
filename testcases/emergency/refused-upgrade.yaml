id: emergency/refused-upgrade
purpose: A participant without the right cannot raise the call's priority, and nobody hears of the attempt.
clause: 24.379/6.3.3.1
needs: [controlling-role, "${feature}"]
matrix:
  kind:
    emergency:
      { feature: emergency-call, requirement: emergency-refused, asked: { emergency-ind: true, alert-ind: false },
        told: { emergency-ind: false, alert-ind: false }, begun: { emergency-ind: true } }
    imminent-peril:
      { feature: imminent-peril, requirement: imminent-peril-refused, asked: { imminentperil-ind: true },
        told: { imminentperil-ind: false }, begun: { imminentperil-ind: true } }
given:
  - { use: group-call, with: { group: fire, caller: alice, joined: [carol], outside: [bob] } }
  - { use: end-priority-afterwards, with: { group: fire, user: carol, kind: "${kind}" } }
steps:
  - { send: re-INVITE, from: carol, info: "${asked}" }
  - { expect: 403, at: carol, info: "${told}", proves: ["${requirement}", 24.379/10.1.1.4.7/upgrade-refused] }
  - { never: [re-INVITE, MESSAGE], where: { info: "${begun}" }, proves: ["${requirement}", 24.379/10.1.1.4.7/upgrade-refused] }
