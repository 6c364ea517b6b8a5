id: floor/radio-in-own-group
purpose: In a group of the IWF, a radio takes the floor, is heard, frees the floor, and then hears a client.
clause: 24.380/6.3.4
needs: [controlling-role, floor-control]
given:
  - { use: affiliate-radio, with: { group: fire, user: radio } }
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
  - { use: radio-joins, with: { user: radio } }
steps:
  - { lmr: press, user: radio }
  - { talk: radio }
  - { expect: Floor Taken, at: [alice, bob], proves: [radio, 29.380/6.3.4.3.3a/radio-takes-floor] }
  - { hear: radio, at: [alice, bob], proves: [radio, &speech 29.380/6.3.4.4.5/speech-with-radios] }
  - { stop: radio }
  - { lmr: release, user: radio }
  - { expect: Floor Idle, at: [alice, bob], proves: [radio, 29.380/6.3.4.4.6a/radio-releases] }
  - { use: take-floor, with: { user: alice, proves: 24.380/6.3.4/radio } }
  - { hear: alice, at: radio, proves: [radio, *speech] }
