id: floor/radio-shows-talker/own-group
purpose: In a group of the IWF, a radio shows a client and then another radio as the talker, and hears that radio.
clause: 24.380/6.2.4
needs: [controlling-role, floor-control]
given:
  - { for_each: &radios [radio, radio-2], use: affiliate-radio, with: { group: fire, user: "${each}" } }
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
  - { for_each: *radios, use: radio-joins, with: { user: "${each}" } }
  - { use: take-floor, with: { user: bob } }
  - { expect: Floor Taken, at: alice }
steps:
  - { observe: talker, user: radio, is: bob, optional: true, proves: talker-shown }
  - { send: Floor Release, from: bob }
  - { expect: Floor Idle, at: alice }
  - { use: radio-talks, with: { user: radio-2, listeners: [alice, radio], proves: 24.380/6.3.4/radio } }
  - { observe: talker, user: radio, is: radio-2, optional: true, proves: talker-shown }
