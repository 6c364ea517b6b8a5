id: commencement/radio-awaited-for-ever
purpose: With an unlimited timeout the call waits for a radio after twice the limited one, and then starts on its answer.
clause: 22.179/6.2.1.1
needs: [controlling-role, acknowledged-setup, required-members, administration]
unless: ${radio.answers-by-itself}
given:
  - { lmr: configure, user: radio, settings: { acknowledges: manual }, if: "${radio.acknowledges} == automatic" }
  - { lmr: configure, group: fire, settings: { required: [radio], acknowledgement-timeout: unlimited } }
  - { use: affiliate-radio, with: { group: fire, user: radio } }
  - { use: affiliate, with: { group: fire, users: [alice, carol] } }
  - { use: waiting-call, with: { group: fire, invited: [] } }
steps:
  - any_order:
      - use: call-is-held
        with: { length: "${wait-abandon.acknowledgement-timeout} * 2", proves: 22.179/6.2.1.1/no-timeout }
      - { never: BYE, at: carol, for: "${wait-abandon.acknowledgement-timeout} * 2", proves: no-timeout }
  - { lmr: answer, user: radio }
  - { use: call-proceeds, with: { proves: 22.179/6.2.1.1/no-timeout } }
