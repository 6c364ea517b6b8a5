id: group-owner/other-names
purpose: A PUBLISH whose presence document names another ${other} than its mcptt-info affiliates nobody.
clause: 24.379/9.2.2.3.3
needs: [controlling-role, affiliation]
matrix:
  other:
    group: { sender: dave, entity: "${short-call.id}", tuple: "${dave.id}" }
    user: { sender: dave, entity: "${fire.id}", tuple: "${carol.id}" }
unless: carol in ${fire.affiliated}
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob] } }
  - { use: not-affiliated, with: { group: fire, user: carol } }
  - { use: leave-afterwards, with: { group: fire, user: dave } }
  - { use: leave-afterwards, with: { group: short-call, user: dave } }
steps:
  - { use: publish-as, with: { group: fire, user: "${sender}", entity: "${entity}", tuple: "${tuple}" } }
  # The text answers 200 before it reads the document. A refusal does no harm.
  - { expect: final, at: "${sender}" }
  - { send: INVITE, from: alice, to: fire }
  - { expect: INVITE, at: bob, reply: 200 }
  - { never: INVITE, at: [carol, dave], proves: other-names }
