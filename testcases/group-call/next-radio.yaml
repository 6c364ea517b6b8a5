id: group-call/next-radio
purpose: A second radio's call is in its own name, and leaves out the first radio, which is no longer affiliated.
clause: 24.379/10.1.1.4
needs: [controlling-role]
if: ["radio not in ${fire.affiliated}", "radio-2 not in ${fire.affiliated}"]
given:
  - { use: affiliate-radio, with: { group: fire, user: radio } }
  - { use: affiliate, with: { group: fire, users: [alice, bob] } }
  - { use: new-group-call, with: { group: fire, caller: radio, joined: [alice, bob] } }
  - { lmr: hang-up, user: radio }
  - { observe: call, user: radio, is: idle, optional: true }
  - { use: call-ends, with: { group: fire, leavers: [bob], last: alice } }
  - { lmr: deaffiliate, user: radio, group: fire }
  - { use: affiliate-radio, with: { group: fire, user: radio-2 } }
steps:
  - use: new-group-call
    with: { group: fire, caller: radio-2, joined: [alice, bob], proves: 24.379/10.1.1.4/from-radio }
  - { observe: call, user: radio, is: idle, for: "${timers.quiet}", optional: true, proves: invite }
