id: client-access/floor-override
purpose: A client overrides a radio that cannot be stopped; the radio stays in the call and is heard again afterwards.
clause: 23.283/10.5.4
needs: [client-access, participating-role, affiliation, dual-floor]
clients: [dispatcher, alice]
if: ["${police.on-override} == dual-floor", "${radio-3.unstoppable}"]
given:
  - { use: affiliate-radio, with: { user: radio-3, group: police } }
  - { use: client-affiliates, with: { user: dispatcher, group: police } }
  - { use: client-affiliates, with: { user: alice, group: police } }
  - { send: INVITE, from: dispatcher, to: police }
  - { expect: INVITE, at: alice, reply: 200 }
  - { expect: 200, at: dispatcher }
  - { expect: ACK, at: alice }
  - { observe: call, user: radio-3, is: active }
steps:
  - { lmr: press, user: radio-3 }
  - { expect: Floor Taken, at: [dispatcher, alice], fields: { granted-party: { optional: "${radio-3.id}" } }, proves: "1" }
  - { talk: radio-3 }
  - { hear: radio-3, at: [dispatcher, alice], proves: "1" }
  - { send: Floor Request, from: dispatcher, fields: { priority: "${dispatcher.floor-priority}" } }
  - { expect: Floor Granted, at: dispatcher }
  - { expect: Floor Taken, at: alice, where: { fields: { granted-party: "${dispatcher.id}" } } }
  - { talk: dispatcher }
  # Whom alice hears meanwhile is the server's choice (note 2).
  - { observe: call, user: radio-3, is: active, for: "${timers.quiet}", proves: 5b }
  - { send: Floor Release, from: dispatcher, as: given-back }
  - { hear: radio-3, at: [dispatcher, alice], since: given-back, proves: note-3 }
