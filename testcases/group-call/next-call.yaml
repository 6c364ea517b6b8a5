id: group-call/next-call
purpose: After a refused call, and after each release, the next call invites everyone anew in the name of its own caller.
clause: 24.379/10.1.1.4
needs: [controlling-role]
unless: radio in ${fire.affiliated}
given:
  - { use: no-radio-stays, with: { group: fire } }
  - { use: affiliate, with: { group: fire, users: [alice, bob, carol] } }
  - { send: INVITE, from: carol, to: fire, info: { session-type: chat } }
  - { expect: 4xx, at: carol }
steps:
  - use: new-group-call
    with: { group: fire, caller: alice, joined: [bob, carol], proves: &invite 24.379/10.1.1.4/invite }
  - { use: call-ends, with: { group: fire, leavers: [bob, carol], last: alice } }
  - { use: new-group-call, with: { group: fire, caller: bob, joined: [alice, carol], proves: *invite } }
  - { use: call-ends, with: { group: fire, leavers: [bob, alice], last: carol } }
  - { use: new-group-call, with: { group: fire, caller: carol, joined: [alice, bob], proves: *invite } }
