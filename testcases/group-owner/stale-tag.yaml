id: group-owner/stale-tag
purpose: A PUBLISH that names an entity tag which is ${tag} gets 412, and affiliates nobody.
clause: RFC3903/6
needs: [controlling-role, affiliation]
unless: dave in ${fire.affiliated}
matrix:
  tag: [unknown, withdrawn]
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob] } }
  - { use: leave-afterwards, with: { group: fire, user: dave } }
  - { use: publish, with: { group: fire, user: dave } }
  - { expect: 200, at: dave, capture: { given: { header: SIP-ETag } } }
  - { use: publish, with: { group: fire, user: dave, expires: 0 } }
  - { expect: 200, at: dave }
steps:
  - { use: publish-as, with: { group: fire, user: dave, entity-tag: never-given }, if: "${tag} == unknown" }
  - { use: publish-as, with: { group: fire, user: dave, entity-tag: "${given}" }, if: "${tag} == withdrawn" }
  - { expect: 412, at: dave, proves: unknown-tag }
  - { send: INVITE, from: alice, to: fire }
  - { expect: INVITE, at: bob, reply: 200 }
  - { never: INVITE, at: dave, for: "${timers.quiet} * 0.25", proves: unknown-tag }
