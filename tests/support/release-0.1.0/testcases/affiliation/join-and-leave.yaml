id: affiliation/join-and-leave
purpose: A member is invited to the group's calls from the time he affiliates until he leaves.
clause: 24.379/9.2.2.3
needs: [controlling-role, affiliation]
matrix:
  change: [affiliate, leave]
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob] } }
  - { use: affiliate, with: { group: fire, users: [dave] }, if: "${change} == leave" }
  - { use: leave-afterwards, with: { group: fire, user: dave } }
  # The form of this PUBLISH is known only from other implementations, so its refusal proves nothing.
  - { use: publish, with: { group: fire, user: dave }, if: "${change} == affiliate" }
  - { use: publish, with: { group: fire, user: dave, expires: 0 }, if: "${change} == leave" }
  - { expect: 200, at: dave }
steps:
  - { send: INVITE, from: alice, to: fire }
  - { expect: INVITE, at: bob, reply: 200 }
  - { expect: INVITE, at: dave, reply: 200, proves: affiliate, if: "${change} == affiliate" }
  - { never: INVITE, at: dave, proves: leave, if: "${change} == leave" }
