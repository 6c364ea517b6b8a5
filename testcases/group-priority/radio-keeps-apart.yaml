id: group-priority/radio-keeps-apart
purpose: The emergency call of a radio that keeps alert and emergency apart brings the members no alert.
clause: 24.379/6.3.3.1.7
needs: [controlling-role, emergency-call, separate-alert]
given:
  - { use: affiliate-radio, with: { group: fire, user: radio } }
  - { use: affiliate, with: { group: fire, users: [alice, bob] } }
  - { use: end-priority-afterwards, with: { group: fire, user: radio, kind: emergency } }
steps:
  - { lmr: call, user: radio, to: fire, emergency: true }
  - { expect: INVITE, at: [alice, bob], info: { emergency-ind: true, alert-ind: false }, reply: 200, proves: apart }
  - { never: MESSAGE, where: { info: { alert-ind: true } }, for: "${timers.quiet} * 0.25", proves: apart }
