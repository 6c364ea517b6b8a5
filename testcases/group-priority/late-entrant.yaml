id: group-priority/late-entrant
purpose: A member who affiliates during a call is invited with the priority that the call has by then.
clause: 24.379/10.1.1.4.6
needs: [controlling-role, late-entry, affiliation, "${feature}"]
matrix:
  state:
    emergency-call:
      { feature: emergency-call, kind: emergency, first: { emergency-ind: true, alert-ind: false }, ended: ~,
        value: { contains: "${priority.emergency}" }, told: { emergency-ind: true } }
    # The indicator is passed on from the call's first INVITE, which had none.
    upgraded-call:
      { feature: emergency-call, kind: emergency, first: ~, ended: ~,
        value: { contains: "${priority.emergency}" }, told: { emergency-ind: { not: false } } }
    imminent-peril:
      { feature: imminent-peril, kind: imminent-peril, first: ~, ended: ~,
        value: { contains: "${priority.imminent-peril}" }, told: { imminentperil-ind: true } }
    emergency-is-over:
      { feature: emergency-call, kind: emergency, first: ~, ended: { emergency-ind: false },
        value: { optional: { contains: "${priority.normal}" } }, told: { emergency-ind: { not: true } } }
given:
  - { use: cancel-afterwards, with: { group: fire, user: alice }, if: "${state} == emergency-call" }
  - { use: group-call, with: { group: fire, caller: alice, joined: [dispatcher], outside: [bob], info: "${first}" } }
  - unless: ${state} == emergency-call
    use: raise-priority
    with: { group: fire, user: alice, kind: "${kind}", joined: [dispatcher], outside: [bob] }
  - if: ${state} == emergency-is-over
    steps:
      - { send: re-INVITE, from: dispatcher, info: "${ended}" }
      - { expect: 200, at: dispatcher }
      - { expect: re-INVITE, at: alice, where: { info: "${ended}" } }
steps:
  - { use: affiliate, with: { group: fire, users: [dave] } }
  - { expect: INVITE, at: dave, headers: { Resource-Priority: "${value}" }, info: "${told}", reply: 200, proves: priority }
