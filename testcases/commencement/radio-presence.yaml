id: commencement/radio-presence
purpose: A required radio that is present need not acknowledge; one that is absent holds the call.
clause: 22.179/6.2.1.1
needs: [controlling-role, acknowledged-setup, required-members, presence, administration]
matrix:
  radio-is: { present: { present: true }, absent: { present: false } }
given:
  - { lmr: configure, user: radio, settings: { acknowledges: manual }, if: "${radio.acknowledges} == automatic" }
  - { lmr: configure, group: fire, settings: { required: [radio], presence-counts: true } }
  - { use: affiliate-radio, with: { group: fire, user: radio } }
  - { lmr: presence, user: radio, present: "${present}" }
  - { use: affiliate, with: { group: fire, users: [alice, carol] } }
  - { use: waiting-call, with: { group: fire, invited: [] } }
steps:
  - { use: call-proceeds, with: { proves: 22.179/6.2.1.1/presence }, if: "${present}" }
  - { use: call-is-held, with: { answer: 2xx, proves: 22.179/6.2.1.1/presence }, unless: "${present}" }
