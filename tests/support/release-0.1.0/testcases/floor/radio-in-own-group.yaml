id: floor/radio-in-own-group
purpose: In a group of the IWF, a radio takes the floor, is heard, frees the floor, and then hears a client.
clause: 24.380/6.3.4
needs: [controlling-role, floor-control]
given:
  - { use: affiliate-radio, with: { group: fire, user: radio } }
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
  - { observe: call, user: radio, is: active, optional: true }
steps:
  - { lmr: press, user: radio }
  - { talk: radio }
  - expect: Floor Taken
    at: [alice, bob]
    proves: radio
    checks:
      - { fields: { granted-party: { optional: "${radio.id}" } }, severity: warning }
  - { hear: radio, at: [alice, bob], proves: radio }
  - { stop: radio }
  - { lmr: release, user: radio }
  - { expect: Floor Idle, at: [alice, bob], proves: radio }
  - { use: take-floor, with: { user: alice, proves: 24.380/6.3.4/radio } }
  - { hear: alice, at: radio, proves: radio }
