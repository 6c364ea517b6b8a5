id: commencement/radio-withholds
purpose: A call is abandoned when a required radio ${reaction}, and that radio is not left ringing.
needs: [controlling-role, acknowledged-setup, required-members, held-answer, administration, "${feature}"]
unless: ${radio.answers-by-itself}
matrix:
  reaction:
    refuses: { feature: refusal-as-timeout, requirement: 24.379/6.3.3.3/required-refuses, earliest: 0s }
    waits: { feature: ~, requirement: 22.179/6.2.1.1/timeout-abandon,
             earliest: "${wait-abandon.acknowledgement-timeout} - ${timers.tolerance}" }
given:
  - { lmr: configure, user: radio, settings: { acknowledges: manual }, if: "${radio.acknowledges} == automatic" }
  - lmr: configure
    group: fire
    settings: { required: [radio], acknowledgement-timeout: "${wait-abandon.acknowledgement-timeout}", on-timeout: abandon }
  - { use: affiliate-radio, with: { group: fire, user: radio } }
  - { use: affiliate, with: { group: fire, users: [alice, carol] } }
  - { use: waiting-call, with: { group: fire, invited: [] } }
steps:
  - if: ${reaction} == refuses
    steps:
      - { observe: call, user: radio, is: ringing, optional: true }
      # On a slow radio side, the timeout may come first.
      - { lmr: refuse, user: radio, result: any }
  - expect: [4xx, 6xx]
    at: alice
    not_before: ${earliest}
    within: ${wait-abandon.acknowledgement-timeout} + ${timers.message}
    since: call-start
    started_by: members-invited
    warning: 112
    proves: ${requirement}
  - { expect: BYE, at: carol, proves: "${requirement}" }
  - { observe: call, user: radio, is: idle, optional: true, proves: "${requirement}" }
