id: media/private-call-from-radio
purpose: Once the callee has answered a radio's private call, each side can take the floor and is heard by the other.
clause: 24.883/111.1.1.4.1
needs: [controlling-role, private-call, floor-control]
given:
  - { lmr: call, user: radio, to: alice, mode: automatic, as: call }
  - { expect: INVITE, at: alice, reply: 200 }
  - { expect: ACK, at: alice }
  - { observe: call, user: radio, is: active, optional: true }
steps:
  - { lmr: press, user: radio }
  # The caller may have had the floor from the start.
  - { expect: Floor Taken, at: alice, since: call, proves: ok-2 }
  - { talk: radio }
  - { hear: radio, at: alice, proves: ok-2 }
  - { stop: radio }
  - { lmr: release, user: radio }
  - { expect: Floor Idle, at: alice, proves: ok-2 }
  - { use: take-floor, with: { user: alice, proves: 24.883/111.1.1.4.1/ok-2 } }
  - { hear: alice, at: radio, proves: ok-2 }
