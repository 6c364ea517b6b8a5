id: commencement/radio-confirms-again
purpose: When the call's priority changes, a required radio has to confirm again, or the call is abandoned.
clause: 22.179/6.2.1.1
needs: [controlling-role, acknowledged-setup, required-members, continuation, emergency-call, administration]
unless: ${radio.answers-by-itself}
matrix:
  user:
    # Time enough for a slow radio side to ask and to answer.
    confirms: { timeout: 4s }
    stays-silent: { timeout: "${wait-abandon.acknowledgement-timeout}" }
given:
  - { lmr: configure, user: radio, settings: { acknowledges: manual }, if: "${radio.acknowledges} == automatic" }
  - lmr: configure
    group: fire
    settings:
      required: [radio]
      continuation: true
      acknowledgement-timeout: ${timeout}
      on-timeout: abandon
  - { use: cancel-afterwards, with: { group: fire, user: alice } }
  - { use: affiliate-radio, with: { group: fire, user: radio } }
  - { use: affiliate, with: { group: fire, users: [alice, carol] } }
  - { use: waiting-call, with: { group: fire, invited: [] } }
  - { observe: call, user: radio, is: ringing, optional: true }
  - { lmr: answer, user: radio }
  - { expect: 200, at: alice, if: claims held-answer }
  - { expect: ACK, at: carol }
  - { observe: call, user: radio, is: active, optional: true }
steps:
  - { send: re-INVITE, from: alice, info: { emergency-ind: true, alert-ind: false }, as: upgrade }
  - if: ${user} == confirms
    steps:
      - { wait: "${timers.channel}" }
      - { lmr: answer, user: radio, result: any }
      - { never: BYE, since: upgrade, for: "${timeout} + ${timers.channel} + ${timers.tolerance}", proves: continuation }
  - if: ${user} == stays-silent
    expect: BYE
    at: carol
    not_before: ${timeout} - ${timers.tolerance}
    within: ${timeout} + ${timers.channel} + ${timers.tolerance}
    since: upgrade
    proves: continuation
