id: floor-server/call-released
purpose: When the IWF ends a call during a burst, speech and floor control end with it.
clause: 29.380/6.3.4.6.2
needs: [controlling-role, floor-control]
if: initiator-leaves in ${briefing.ends-when}
given:
  - { use: floor-call, with: { group: briefing, caller: alice, joined: [dispatcher, bob] } }
  - { use: client-talks, with: { user: bob, listeners: dispatcher } }
  - { use: hang-up, with: { users: alice } }
  - { expect: BYE, at: [dispatcher, bob] }
  - { wait: "${timers.tolerance} * 2", as: over }
steps:
  - { send: Floor Request, from: dispatcher }
  - { hear: nobody, at: [alice, dispatcher], proves: call-released }
  - { send: Floor Release, from: bob, fields: { ack-required: true } }
  - { wait: "${timers.quiet}" }
  - { for_each: [alice, dispatcher, bob], never: floor, at: "${each}", since: over, for: 0s, proves: call-released }
