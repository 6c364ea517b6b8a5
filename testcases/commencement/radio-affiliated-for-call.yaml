id: commencement/radio-affiliated-for-call
purpose: A required radio that is not affiliated is called all the same, and is not affiliated afterwards.
clause: 22.179/6.2.1.1
needs: [controlling-role, acknowledged-setup, required-members, temporary-affiliation]
unless: radio in ${fire.affiliated}
given:
  - { lmr: configure, group: fire, settings: { required: [radio], temporary-affiliation: true } }
  - { use: affiliate, with: { group: fire, users: [alice, carol] } }
  - { use: waiting-call, with: { group: fire, invited: [] } }
steps:
  - { use: radio-acknowledges, with: { user: radio } }
  - { use: call-proceeds, with: { proves: 22.179/6.2.1.1/temporary-affiliation } }
  - { observe: call, user: radio, is: active, proves: temporary-affiliation }
  # The radio stays to the end, so that its affiliation ends with the call.
  - { use: hang-up, with: { users: [carol, alice] } }
  - { lmr: hang-up, user: radio, result: any }
  - { observe: call, user: radio, is: idle }
  - { lmr: configure, group: fire, settings: { required: [] } }
  - { use: new-group-call, with: { group: fire, caller: alice, joined: [carol] } }
  - { observe: call, user: radio, is: idle, for: "${timers.quiet}", proves: temporary-affiliation }
