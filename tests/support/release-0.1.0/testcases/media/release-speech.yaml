id: media/release/speech
purpose: When the server ends a private call, speech stops both ways, although the talker goes on.
clause: 23.283/10.4.4.2
needs: [private-call, "${role}", "${feature}"]
matrix:
  direction:
    to-radio: { role: participating-role }
    from-radio: { role: controlling-role }
  talking:
    radio: { floor: true, feature: floor-control }
    client: { floor: true, feature: floor-control }
    both: { floor: false, feature: private-call-without-floor }
given:
  - { use: "private-call-${direction}", with: { user: alice, radio: radio, floor: "${floor}" } }
  - { observe: call, user: radio, is: active, optional: true }
  - { lmr: press, user: radio, if: "${talking} == radio" }
  - if: ${talking} == client
    steps:
      - { send: Floor Request, from: alice }
      - { expect: Floor Granted, at: alice, if: "${direction} == from-radio" }
  - { steps: [{ talk: radio }, { hear: radio, at: alice }], unless: "${talking} == client" }
  - { steps: [{ talk: alice }, { hear: alice, at: radio }], unless: "${talking} == radio" }
steps:
  - { send: BYE, from: alice }
  - { expect: 200, at: alice }
  # Step 5 follows the acknowledgement, and some speech is on its way.
  - { wait: "${timers.tolerance}", as: released }
  - any_order:
      - { never: RTP, at: alice, since: released, proves: 5-media }
      - { hear: nobody, at: radio, proves: 5-media, unless: "${talking} == radio" }
