id: media/release/floor
purpose: When the server has ended a private call, the IWF neither sends nor answers floor control in it.
clause: 23.283/10.4.4.2
needs: [private-call, floor-control, "${role}"]
matrix:
  direction:
    to-radio: { role: participating-role }
    from-radio: { role: controlling-role }
given:
  - { use: "private-call-${direction}", with: { user: alice, radio: radio } }
  - { observe: call, user: radio, is: active, optional: true }
  # Floor control works, so its silence afterwards means something.
  - if: ${direction} == to-radio
    steps:
      - { lmr: press, user: radio }
      - { expect: Floor Request, at: alice }
  - if: ${direction} == from-radio
    steps:
      - { send: Floor Request, from: alice }
      - { expect: Floor Granted, at: alice }
steps:
  - { send: BYE, from: alice }
  - { expect: 200, at: alice }
  - { wait: "${timers.tolerance}", as: released }
  - if: ${direction} == to-radio
    steps:
      - { send: Floor Taken, from: alice, fields: { ack-required: true } }
      - { lmr: release, user: radio, result: any }
  - if: ${direction} == from-radio
    steps:
      - { send: Floor Release, from: alice, fields: { ack-required: true } }
      - { send: Floor Request, from: alice }
  - { never: floor, at: alice, since: released, proves: 5-floor }
