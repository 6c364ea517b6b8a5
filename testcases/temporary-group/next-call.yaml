id: temporary-group/next-call
purpose: A refusal by the temporary group holds for one call. The next goes onward again, and a radio takes part in both.
clause: 24.883/110.1.1.5.5
needs: [non-controlling-role, controlling-role]
unless: radio-2 in ${north.affiliated}
given:
  - { use: affiliate-radio, with: { group: north, user: radio } }
  - { use: affiliate, with: { group: north, users: [alice] } }
  - { send: INVITE, from: alice, to: north }
  - { use: onward-invite, with: { reply: 403 } }
steps:
  - &radio-is-in
    steps:
      - { use: radio-acknowledges, with: { user: radio } }
      - { observe: call, user: radio, is: active, proves: lmr-member }
  - { expect: 200, at: alice }
  - { use: hang-up, with: { users: alice } }
  - { lmr: hang-up, user: radio, result: any }
  - { observe: call, user: radio, is: idle }
  - wait: ${timers.channel}
  - { send: INVITE, from: alice, to: north }
  - { use: onward-invite, with: { reply: 200, proves: 24.883/110.1.1.5.5/8 } }
  - { expect: 200, at: alice, warning: 148, proves: ok-2c }
  - *radio-is-in
