id: floor-relay/general-news
purpose: The server's Floor Taken and Floor Idle reach every member each time, and the relay acknowledges them itself.
clause: 29.380/6.5.4.1
needs: [non-controlling-role, floor-control]
if: ${north.invite-policy} == affiliated
given:
  - { use: relayed-call, with: { joined: bob } }
steps:
  - for_each: [carol, dispatcher]
    steps:
      - { send: Floor Taken, from: incident, call: onward, fields: { granted-party: "${each.id}", ack-required: true } }
      - { talk: "${each}" }
      - { expect: Floor Taken, at: alice, fields: { granted-party: "${each.id}" }, proves: 29.380/6.5.5.3.3/relay-taken }
      - { expect: Floor Taken, at: bob, fields: { granted-party: "${each.id}" }, proves: 29.380/6.5.5.3.3/relay-taken }
      - { expect: Floor Ack, at: incident, call: onward, fields: { acknowledges: Floor Taken, source: non-controlling }, proves: missing-procedures }
      - { hear: "${each}", at: alice, proves: 29.380/6.5.5.3.9/speech-down }
      - { hear: "${each}", at: bob, proves: 29.380/6.5.5.3.9/speech-down }
      - { stop: "${each}" }
  - { send: Floor Idle, from: incident, call: onward, fields: { ack-required: true } }
  - { expect: Floor Idle, at: [alice, bob], proves: 29.380/6.5.5.3.2/relay-idle }
  - expect: Floor Ack
    at: incident
    call: onward
    where: { fields: { acknowledges: Floor Idle } }
    fields: { source: non-controlling }
    proves: missing-procedures
