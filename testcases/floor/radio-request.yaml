id: floor/radio-request
purpose: Each radio's Floor Request names that radio, and keeps to the priority that the server has offered.
clause: 29.380/6.4.4.4
needs: [participating-role, floor-control]
unless: ${police.affiliates-as}
given:
  - for_each: [radio, radio-4]
    steps:
      - { use: affiliate-radio, with: { group: police, user: "${each}" } }
      - { send: INVITE, from: alice, to: "${each}", group: police, sdp: { floor-params: mc_priority=2 } }
      - { use: radio-acknowledges, with: { user: "${each}" } }
      - { expect: 200, at: alice }
      - { observe: call, user: "${each}", is: active, optional: true }
steps:
  - for_each: [radio-4, radio]
    steps:
      - { lmr: press, user: "${each}" }
      - expect: Floor Request
        at: police
        fields: { priority: { optional: { range: [0, 2] } } }
        proves: request-fields
        checks:
          - { fields: { user: "${each.id}" }, unless: "${floor.radio-privacy}", proves: request-fields }
      - { talk: "${each}" }
      - { hear: "${each}", at: police, proves: 24.380/6.2.4/request }
      - { stop: "${each}" }
      - { lmr: release, user: "${each}" }
      - { expect: Floor Release, at: police, proves: 24.380/6.2.4/release }
      - { wait: "${timers.tolerance}" }
