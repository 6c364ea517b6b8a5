id: floor-server/cut-in
purpose: In a group with audio cut-in, a request for a taken floor is neither denied nor queued.
clause: 29.380/6.3.5.4.4
needs: [controlling-role, floor-control, audio-cut-in]
if: ${cut-in.audio-cut-in}
given:
  - { use: floor-call, with: { group: cut-in, caller: alice, joined: [bob] } }
  - { use: client-talks, with: { user: alice, listeners: bob } }
steps:
  - { send: Floor Request, from: bob, fields: { priority: 1 } }
  - { never: [Floor Deny, Floor Queue Position Info], at: bob, proves: cut-in }
