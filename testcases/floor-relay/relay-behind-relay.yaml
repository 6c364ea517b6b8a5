id: floor-relay/relay-behind-relay
purpose: A member's own Track Info gains the IWF's reference on the way up, and loses it on the way down.
clause: 29.380/6.5.4.2
needs: [non-controlling-role, floor-control]
if: ${north.invite-policy} == affiliated
given:
  - { use: relayed-call, with: { joined: bob } }
  - { floor: bob, automatic: false }
steps:
  - { send: Floor Request, from: bob, fields: &own { track-references: 7 9, track-type: pilot, track-queueing: true } }
  # The monitor judges the order of the references.
  - expect: Floor Request
    at: incident
    call: onward
    fields: &extended { track-references: { all: [{ contains: [7, 9] }, { not: { pattern: "^[79]$" } }] }, track-type: pilot }
    proves: track-info-extended
  - if: claims floor-queueing
    steps:
      - { send: Floor Queue Position Info, from: incident, call: onward }
      - expect: Floor Queue Position Info
        at: bob
        fields: &returned { track-references: { all: [{ contains: [7, 9] }, { pattern: "^[79]$" }] } }
        proves: 29.380/6.5.4.1/missing-procedures
      - { send: Floor Queue Position Request, from: bob, fields: *own }
      - { expect: Floor Queue Position Request, at: incident, call: onward, fields: *extended, proves: track-info-extended }
  - { send: Floor Granted, from: incident, call: onward, fields: { ack-required: true } }
  - { expect: Floor Granted, at: bob, fields: *returned, proves: 29.380/6.5.4.6/reference-removed }
  - { send: Floor Ack, from: bob, fields: *own }
  - { expect: Floor Ack, at: incident, call: onward, fields: *extended, proves: track-info-extended }
  - { send: Floor Release, from: bob, fields: *own }
  - { expect: Floor Release, at: incident, call: onward, fields: *extended, proves: track-info-extended }
