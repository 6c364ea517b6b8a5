id: commencement/radio-is-awaited
purpose: A call that needs a radio's acknowledgement (${condition}) proceeds when its user has given it, and not before.
needs: [controlling-role, acknowledged-setup, administration, "${feature}"]
unless: ${radio.answers-by-itself}
matrix:
  condition:
    minimum-number: { settings: { minimum-to-start: 2 }, feature: ~ }
    specific-users: { settings: { required: [radio] }, feature: required-members }
    area: { settings: { required-area: harbour }, feature: area-acknowledgement }
given:
  - { lmr: configure, user: radio, settings: { acknowledges: manual }, if: "${radio.acknowledges} == automatic" }
  - { lmr: configure, group: fire, settings: "${settings}" }
  - { lmr: move, user: radio, area: harbour, if: "${condition} == area" }
  - { use: affiliate-radio, with: { group: fire, user: radio } }
  - { use: affiliate, with: { group: fire, users: [alice, carol] } }
  - { use: waiting-call, with: { group: fire, invited: [] } }
steps:
  - { use: call-is-held, with: { proves: "22.179/6.2.1.1/${condition}" } }
  - { observe: call, user: radio, is: ringing, optional: true, proves: "22.179/6.2.1.1/${condition}" }
  - { lmr: answer, user: radio }
  - { use: call-proceeds, with: { proves: "22.179/6.2.1.1/${condition}" } }
