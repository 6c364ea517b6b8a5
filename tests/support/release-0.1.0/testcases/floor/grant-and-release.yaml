id: floor/grant-and-release
purpose: In its own group the IWF grants the floor, tells the others, carries the speech, and frees the floor again.
clause: 24.380/6.3.4
needs: [controlling-role, floor-control]
given:
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob, carol] } }
steps:
  - { send: Floor Request, from: alice }
  - { expect: Floor Granted, at: alice, proves: grant }
  - { talk: alice }
  # Privacy can withhold the name.
  - { expect: Floor Taken, at: [bob, carol], fields: { granted-party: { optional: "${alice.id}" } }, proves: taken }
  - { hear: alice, at: [bob, carol], proves: speech }
  - { send: Floor Release, from: alice }
  - { expect: Floor Idle, at: [alice, bob, carol], proves: release }
  - { send: Floor Request, from: bob }
  - { expect: Floor Granted, at: bob, proves: release }
  - { talk: bob }
  - { expect: Floor Taken, at: [alice, carol], fields: { granted-party: { optional: "${bob.id}" } }, proves: taken }
  - { hear: bob, at: alice, proves: speech }
