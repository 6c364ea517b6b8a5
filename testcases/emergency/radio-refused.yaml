id: emergency/radio-refused
purpose: No member hears of an emergency, imminent peril or an alert from a radio without the right.
clause: 24.379/6.3.3.1
needs: [controlling-role, "${feature}"]
matrix:
  kind:
    emergency: { feature: emergency-call, emergency: true, peril: false, begun: { emergency-ind: true }, rows: &call [radio-without-right, 24.379/6.3.3.1.7/from-radio] }
    imminent-peril: { feature: imminent-peril, emergency: false, peril: true, begun: { imminentperil-ind: true }, rows: *call }
    alert: { feature: emergency-alert, emergency: false, peril: false, begun: { alert-ind: true }, rows: radio-without-right }
given:
  - { use: affiliate-radio, with: { group: fire, user: radio-4 } }
  - { use: affiliate, with: { group: fire, users: [alice, bob] } }
  - { use: end-priority-afterwards, with: { group: fire, user: radio-4, kind: "${kind}" } }
steps:
  # The IWF may refuse the call, or place an ordinary one.
  - { lmr: call, user: radio-4, to: fire, emergency: "${emergency}", imminent-peril: "${peril}", result: any, unless: "${kind} == alert" }
  - { lmr: alert, user: radio-4, group: fire, result: any, if: "${kind} == alert" }
  - { never: [INVITE, MESSAGE], where: { info: "${begun}" }, for: "${timers.message}", proves: "${rows}" }
