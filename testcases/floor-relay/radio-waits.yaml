id: floor-relay/radio-waits
purpose: If the IWF asks for the place of a queued radio in a regrouped group, its request has Track Info.
clause: 29.380/6.5.4.4A
needs: [non-controlling-role, floor-control, floor-queueing]
given:
  - { use: affiliate-radio, with: { group: north, user: radio } }
  - { use: relayed-call, with: { joined: [] } }
  - { use: radio-joins, with: { user: radio } }
  - { lmr: press, user: radio }
  - { expect: Floor Request, at: incident, call: onward }
steps:
  - { send: Floor Queue Position Info, from: incident, call: onward, fields: { position: 255 } }
  # Nothing obliges the IWF to ask. The text names a Floor Ack here, by a slip.
  - expect: [Floor Queue Position Request, Floor Ack]
    at: incident
    call: onward
    optional: true
    within: ${timers.quiet}
    fields: { track-references: present }
    proves: radio-position-request
