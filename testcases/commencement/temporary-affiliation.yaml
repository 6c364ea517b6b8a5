id: commencement/temporary-affiliation
purpose: A required member who is not affiliated is invited all the same, and is not affiliated afterwards.
clause: 22.179/6.2.1.1
needs: [controlling-role, acknowledged-setup, required-members, temporary-affiliation]
given:
  - { lmr: configure, group: fire, settings: { required: [dave], temporary-affiliation: true } }
  - { use: affiliate, with: { group: fire, users: [alice, carol] } }
steps:
  - { send: INVITE, from: alice, to: fire }
  - any_order:
      - { expect: INVITE, at: dave, reply: 200, proves: temporary-affiliation }
      - { expect: INVITE, at: carol, reply: 200 }
      - { use: others-decline, with: { group: fire, caller: alice, joined: [carol] } }
  - { expect: 200, at: alice, proves: temporary-affiliation }
  - { use: hang-up, with: { users: [dave, carol, alice] } }
  - { lmr: configure, group: fire, settings: { required: [] } }
  - { send: INVITE, from: alice, to: fire }
  - { expect: INVITE, at: carol, reply: 200 }
  - { never: INVITE, at: dave, proves: temporary-affiliation }
