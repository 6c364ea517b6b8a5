id: commencement/notice-off
purpose: The setup notice can be turned off for normal calls, but not for emergency or imminent peril calls.
clause: 22.179/6.2.1.1
needs: [controlling-role, call-notices, "${feature}"]
matrix:
  call:
    normal: { feature: ~, info: ~ }
    emergency: { feature: emergency-call, info: { emergency-ind: true, alert-ind: false } }
    imminent-peril: { feature: imminent-peril, info: { imminentperil-ind: true } }
given:
  - { lmr: configure, user: radio, settings: { setup-notice: false } }
  - { use: affiliate-radio, with: { group: fire, user: radio } }
  - { use: cancel-afterwards, with: { group: fire, user: alice }, if: "${call} == emergency" }
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob], info: "${info}" } }
  - { use: end-peril-afterwards, with: { group: fire }, if: "${call} == imminent-peril" }
  - { observe: call, user: radio, is: active }
steps:
  - if: ${call} == normal
    observe: notices
    user: radio
    is: { not: call-set-up }
    for: ${timers.quiet}
    proves: notice-off
  - { observe: notices, user: radio, is: { contains: call-set-up }, proves: notice-off, unless: "${call} == normal" }
