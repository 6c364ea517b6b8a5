id: floor/radio-keeps-floor
purpose: In a group of the IWF, a client's request waits in the queue while a radio talks, and is granted when it lets go.
clause: 24.380/6.3.5
needs: [controlling-role, floor-control, floor-queueing]
if: ${fire.queueing}
given:
  - { use: affiliate-radio, with: { group: fire, user: radio } }
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
  - { use: radio-joins, with: { user: radio } }
  - { use: radio-talks, with: { user: radio, listeners: bob } }
steps:
  - { send: Floor Request, from: alice }
  - { never: Floor Granted, at: alice, proves: 24.380/6.3.4/radio }
  - { expect: Floor Queue Position Info, at: alice, proves: queue }
  - { stop: radio }
  - { lmr: release, user: radio }
  - { expect: Floor Granted, at: alice, proves: queue-grant }
