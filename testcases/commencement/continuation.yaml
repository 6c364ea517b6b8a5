id: commencement/continuation
purpose: When the call's priority changes, the required member has to confirm again, or the call is abandoned.
clause: 22.179/6.2.1.1
needs: [controlling-role, acknowledged-setup, required-members, continuation, emergency-call]
matrix:
  member: { confirms: { reply: 200 }, stays-silent: { reply: later } }
given:
  - lmr: configure
    group: fire
    settings:
      required: [bob]
      continuation: true
      acknowledgement-timeout: ${wait-abandon.acknowledgement-timeout}
      on-timeout: abandon
  - { use: cancel-afterwards, with: { group: fire, user: alice } }
  # A session refresh is a re-INVITE too, and has to be answered.
  - { expect: re-INVITE, at: bob, where: { info: { emergency-ind: { not: true } } }, reply: 200, optional: true }
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob, carol] } }
steps:
  - { send: re-INVITE, from: alice, info: { emergency-ind: true, alert-ind: false }, as: upgrade }
  - { expect: re-INVITE, at: bob, where: { info: { emergency-ind: true } }, reply: "${reply}", as: asked }
  - if: ${member} == confirms
    never: BYE
    for: ${wait-abandon.acknowledgement-timeout} + ${timers.tolerance}
    proves: continuation
  - if: ${member} == stays-silent
    expect: BYE
    at: carol
    after: ${wait-abandon.acknowledgement-timeout}
    since: upgrade
    started_by: asked
    proves: continuation
