id: floor/radio-named
purpose: When two radios talk in turn in a group of the IWF, Floor Taken names each.
clause: 29.380/6.3.4.4.2
needs: [controlling-role, floor-control]
unless: ${floor.radio-privacy}
given:
  - { for_each: [radio, radio-4], use: affiliate-radio, with: { group: fire, user: "${each}" } }
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
  - { use: floor-is-ready, with: { members: [alice, bob] } }
  - { for_each: [radio, radio-4], use: radio-joins, with: { user: "${each}" } }
steps:
  - for_each: [radio-4, radio]
    steps:
      - { lmr: press, user: "${each}" }
      - { talk: "${each}" }
      - { expect: Floor Taken, at: bob, fields: { granted-party: "${each.id}" }, proves: taken-radio-identity }
      - { hear: "${each}", at: bob }
      - { stop: "${each}" }
      - { lmr: release, user: "${each}" }
      - { expect: Floor Idle, at: [alice, bob] }
