id: alert-cancel/alert-after-joint-cancel
purpose: A cancel of both the alert and the emergency clears the alert only if the user has the right to that.
clause: 24.883/112.1.3.2
needs: [controlling-role, emergency-alert, emergency-call, "${feature}"]
matrix:
  canceller:
    dispatcher: { feature: ~, is: { not: alice }, lasting: ~, requirement: 2a }
    bob: { feature: emergency-cancel-right, is: { contains: alice }, lasting: "${timers.quiet}", requirement: 1b-alert }
    radio: { feature: emergency-cancel-right, is: { not: alice }, lasting: ~, requirement: 2a }
    radio-3: { feature: emergency-cancel-right, is: { contains: alice }, lasting: "${timers.quiet}", requirement: 1b-alert }
given:
  - { use: affiliate-radio, with: { group: fire, user: "${canceller}" }, if: "${canceller.home} == iwf" }
  - { use: emergency-group-call, with: { group: fire, caller: alice, joined: [dispatcher, bob] } }
  - { use: raise-alert, with: { group: fire, user: alice } }
  - { observe: alerts, group: fire, is: { contains: alice } }
  - if: ${canceller.home} == mcptt
    send: MESSAGE
    from: ${canceller}
    to: fire
    info: { alert-ind: false, emergency-ind: false, originated-by: "${alice.id}" }
  - if: ${canceller.home} == iwf
    lmr: cancel
    user: ${canceller}
    group: fire
    alert: true
    emergency: true
    originated-by: alice
    result: any
  - { expect: re-INVITE, at: alice, where: { info: { emergency-ind: false } } }
steps:
  - { observe: alerts, group: fire, is: "${is}", for: "${lasting}", proves: "${requirement}" }
