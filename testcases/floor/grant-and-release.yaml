id: floor/grant-and-release
purpose: In its own group the IWF grants the floor, tells the others, carries the speech, and frees the floor again.
clause: 24.380/6.3.4
needs: [controlling-role, floor-control]
given:
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob, carol] } }
  - { use: floor-is-ready, with: { members: [alice, bob, carol] } }
steps:
  - { send: Floor Request, from: alice }
  - { expect: Floor Granted, at: alice, proves: [grant, 29.380/6.3.4.3.3/grant] }
  - { talk: alice }
  - { expect: Floor Taken, at: [bob, carol], fields: { granted-party: "${alice.id}" }, proves: [taken, 29.380/6.3.4.4.2/taken] }
  - { hear: alice, at: [bob, carol], proves: [speech, 29.380/6.3.4.4.5/speech] }
  - { send: Floor Release, from: alice }
  - { expect: Floor Idle, at: [alice, bob, carol], proves: [release, 29.380/6.3.4.4.6/release, 29.380/6.3.4.3.2/idle] }
  - { send: Floor Request, from: bob }
  - { expect: Floor Granted, at: bob, proves: [release, 29.380/6.3.4.4.6/release] }
  - { talk: bob }
  - { expect: Floor Taken, at: [alice, carol], fields: { granted-party: "${bob.id}" }, proves: [taken, 29.380/6.3.4.4.2/taken] }
  - { hear: bob, at: alice, proves: [speech, 29.380/6.3.4.4.5/speech] }
