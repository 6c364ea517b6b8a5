id: floor-server/radio-in-broadcast
purpose: In a client's broadcast call a radio is not heard, and hears the initiator.
needs: [controlling-role, floor-control, broadcast-call]
given:
  - { use: affiliate-radio, with: { group: fire, user: radio } }
  - { use: floor-call, with: { caller: alice, joined: [bob], info: { broadcast-ind: true } } }
  - { use: radio-joins, with: { user: radio } }
steps:
  - { use: radio-is-not-heard, with: { user: radio, listeners: [alice, bob], proves: &deny 29.380/6.3.5.3.4/broadcast-deny } }
  - { use: client-talks, with: { user: alice, listeners: radio, proves: *deny } }
