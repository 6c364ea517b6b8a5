id: emergency/from-radio
purpose: A radio's emergency or imminent peril reaches the members, from the start of a call or during it.
clause: 24.379/6.3.3.1
needs: [controlling-role, "${feature}"]
matrix:
  kind:
    emergency: { feature: emergency-call, emergency: true, peril: false, begun: { emergency-ind: true }, value: "${priority.emergency}" }
    imminent-peril:
      { feature: imminent-peril, emergency: false, peril: true, begun: { imminentperil-ind: true }, value: "${priority.imminent-peril}" }
  start: [with-the-call, by-upgrade]
given:
  - { use: affiliate-radio, with: { group: fire, user: radio } }
  - { use: affiliate, with: { group: fire, users: [alice, bob, carol] } }
  - { use: end-priority-afterwards, with: { group: fire, user: radio, kind: "${kind}" } }
  - if: ${start} == by-upgrade
    steps:
      - { lmr: call, user: radio, to: fire }
      - { expect: INVITE, at: [alice, bob], reply: 200 }
      - { expect: INVITE, at: carol, reply: 480 }
      - { expect: ACK, at: [alice, bob, carol] }
      - { observe: call, user: radio, is: active, optional: true }
steps:
  - if: ${start} == with-the-call
    steps:
      - { lmr: call, user: radio, to: fire, emergency: "${emergency}", imminent-peril: "${peril}" }
      - expect: INVITE
        at: [alice, bob, carol]
        info: ${begun}
        checks: { headers: { Resource-Priority: { contains: "${value}" } }, proves: &invited 24.379/6.3.3.1.7/from-radio }
        reply: 200
        proves: [priority-from-radio, *invited]
  - if: ${start} == by-upgrade
    steps:
      - { lmr: upgrade, user: radio, emergency: "${emergency}", imminent-peril: "${peril}" }
      - { expect: re-INVITE, at: [alice, bob], where: { info: "${begun}" }, proves: priority-from-radio }
      - { expect: MESSAGE, at: carol, where: { info: "${begun}" }, proves: priority-from-radio }
  # The radios' reset need not end it, and without a call imminent peril cannot be cancelled.
  - if: ${kind} == imminent-peril
    steps:
      - { wait: "${timers.quiet}" }
      - { send: re-INVITE, from: alice, info: { imminentperil-ind: false } }
      - { expect: final, at: alice }
