id: media/temporary-group/radio
purpose: When a radio is the only other affiliated member of a regrouped group, it hears the call and can talk in it.
clause: 24.883/110.1.1.5.5
needs: [non-controlling-role, floor-control]
given:
  - { use: affiliate-radio, with: { group: north, user: radio } }
  - { use: temporary-group-call, with: { joined: [] } }
steps:
  - { use: take-floor, with: { user: alice, proves: 24.883/110.1.1.5.5/lmr-member } }
  - { hear: alice, at: radio, proves: lmr-member }
  - { send: Floor Release, from: alice }
  - { expect: Floor Idle, at: alice, proves: lmr-member }
  - { lmr: press, user: radio }
  - { talk: radio }
  - { hear: radio, at: alice, proves: lmr-member }
  - { hear: radio, at: incident, call: onward, proves: lmr-member }
