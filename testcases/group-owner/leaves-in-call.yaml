id: group-owner/leaves-in-call
purpose: A participant who gives up the affiliation is taken out of the call, which goes on for the others.
needs: [controlling-role, affiliation, "${feature}"]
matrix:
  kind: { prearranged: { group: fire, feature: ~ }, chat: { group: ops, feature: chat-group } }
unless: carol in ${group.affiliated}
given:
  - { use: running-call, with: { group: "${group}", caller: alice, joined: [bob, carol] } }
steps:
  - { use: publish, with: { group: "${group}", user: carol, expires: 0 } }
  - any_order:
      - { expect: 200, at: carol }
      - { expect: BYE, at: carol, proves: 24.379/10.1.1.4.4.3/left-the-group }
  - { never: BYE, at: [alice, bob], proves: 24.379/10.1.1.4.4.3/left-the-group }
