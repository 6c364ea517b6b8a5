id: commencement/specific-users
purpose: The caller is answered when the required member has acknowledged, however many others have.
clause: 22.179/6.2.1.1
needs: [controlling-role, acknowledged-setup, required-members]
given:
  - { use: affiliate, with: { group: wait-forever, users: [dispatcher, alice, bob, carol] } }
  - { use: waiting-call, with: { group: wait-forever } }
  - { expect: INVITE, at: dispatcher, reply: 200 }
steps:
  - { use: waits-for-bob, with: { proves: 22.179/6.2.1.1/specific-users } }
