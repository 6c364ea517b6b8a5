id: group-session/rejoin-refused
purpose: An INVITE to a session identity is refused if the call is over, or if the user or the request does not fit it.
clause: 24.379/10.1.1.4.5.1
needs: [controlling-role, rejoin, "${feature}"]
matrix:
  reason:
    call-is-over: { feature: ~, group: fire, user: bob, tags: ~, codecs: ~, status: 404, number: ~ }
    not-affiliated: { feature: ~, group: fire, user: dave, tags: ~, codecs: ~, status: 403, number: 120 }
    no-feature-tags: { feature: ~, group: fire, user: carol, tags: absent, codecs: ~, status: 403, number: ~ }
    no-codec: { feature: ~, group: fire, user: carol, tags: ~, codecs: [X-UNKNOWN/8000], status: 488, number: ~ }
unless: ["${reason} == call-is-over", "radio in ${fire.affiliated}"]
given:
  - { use: no-radio-stays, with: { group: fire }, if: "${reason} == call-is-over" }
  - { use: affiliate, with: { group: "${group}", users: [alice, bob, carol] } }
  - { send: INVITE, from: alice, to: "${group}" }
  - any_order:
      - { expect: INVITE, at: bob, reply: 200 }
      - { expect: INVITE, at: carol, reply: 480 }
      - { use: others-decline, with: { group: "${group}", caller: alice, joined: [bob, carol] } }
      - { expect: 200, at: alice, capture: { session: { address: Contact } } }
  - { expect: ACK, at: [bob, carol] }
  - if: ${reason} == call-is-over
    steps:
      - { use: call-ends, with: { group: fire, leavers: [bob], last: alice } }
      - wait: ${timers.channel}
steps:
  - { send: INVITE, from: "${user}", to: "${group}", uri: "${session}", headers: { Accept-Contact: "${tags}" }, sdp: { codecs: "${codecs}" } }
  - { expect: "${status}", at: "${user}", warning: "${number}", proves: rejoin-refused }
