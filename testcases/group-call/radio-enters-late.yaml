id: group-call/radio-enters-late
purpose: A radio that affiliates during a call is brought in. Having left, it can join again, and nobody is invited.
clause: 24.379/10.1.1.4
needs: [controlling-role, late-entry]
unless: radio in ${fire.affiliated}
given:
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
  - { use: affiliate-radio, with: { group: fire, user: radio } }
steps:
  - { observe: call, user: radio, is: { one_of: [ringing, active] }, proves: late-entry }
  - { use: radio-acknowledges, with: { user: radio } }
  - { lmr: hang-up, user: radio }
  - { wait: "${timers.channel}" }
  - { lmr: call, user: radio, to: fire, proves: join }
  - { observe: call, user: radio, is: active, proves: join }
  - { never: [INVITE, BYE], at: [alice, bob], proves: join }
