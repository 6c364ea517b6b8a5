id: admission/may-not-join
purpose: An affiliated member without the right cannot enter a running call, by the ${way}.
needs: [controlling-role, call-restrictions, "${feature}"]
matrix:
  way:
    group-id: { feature: late-entry, requirement: 24.379/10.1.1.4.2/rights }
    session-identity: { feature: rejoin, requirement: 24.379/10.1.1.4.5.1/rejoin-refused }
given:
  - { use: affiliate, with: { group: guarded, users: [alice, bob] } }
  - { send: INVITE, from: alice, to: guarded }
  - { expect: INVITE, at: bob, reply: 200 }
  - { expect: 200, at: alice, capture: { session: { address: Contact } } }
  - { use: affiliate, with: { group: guarded, users: [no-joiner] } }
  - { expect: INVITE, at: no-joiner, reply: 480, optional: true, within: "${timers.quiet}" }
steps:
  - { send: INVITE, from: no-joiner, to: guarded, if: "${way} == group-id" }
  - { send: INVITE, from: no-joiner, to: guarded, uri: "${session}", if: "${way} == session-identity" }
  - { expect: 403, at: no-joiner, warning: 121, proves: "${requirement}" }
