id: floor-participant/rejoin
purpose: A radio that rejoins a running call has to ask for the floor before it is heard.
clause: 29.380/6.4.2.1
needs: [participating-role, floor-control, late-entry]
unless: ${police.affiliates-as}
given:
  - { use: radio-under-manual-floor, with: { server: police } }
  - { lmr: hang-up, user: radio }
  - { expect: BYE, at: alice }
  - { observe: call, user: radio, is: idle, optional: true }
  - { lmr: call, user: radio, to: police }
  # The answer accepts no implicit request, as TS 24.380 14.3.5 has it for a running call.
  - { expect: INVITE, at: police, call: again, reply: 200 }
  - { expect: ACK, at: police, as: rejoined }
  - { observe: call, user: radio, is: active, optional: true }
steps:
  - { send: Floor Idle, from: police, call: again }
  - { lmr: press, user: radio }
  - { talk: radio }
  - { expect: Floor Request, at: police, call: again, since: rejoined, proves: rejoin }
  - { hear: nobody, at: police, proves: rejoin }
  - { send: Floor Granted, from: police, call: again }
  - { hear: radio, at: police, proves: rejoin }
