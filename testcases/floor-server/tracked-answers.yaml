id: floor-server/tracked-answers
purpose: Every answer to a message with Track Info returns it, and a member who is ${outcome} gets her release acknowledged.
clause: 29.380/6.3.4.4.2
needs: [controlling-role, floor-control, "${feature}"]
matrix:
  outcome:
    denied: { sdp: { floor-params: "" }, answer: Floor Deny, feature: ~ }
    queued: { sdp: ~, answer: Floor Queue Position Info, feature: floor-queueing }
unless: ["${outcome} == queued", "${fire.queueing} == false"]
given:
  - { use: floor-call, with: { caller: alice, joined: [bob], sdp: "${sdp}" } }
  - { use: client-talks, with: { user: bob, listeners: alice } }
steps:
  - { send: Floor Request, from: alice, fields: &track { track-queueing: 1, track-type: dispatcher, track-references: 17 4711 } }
  - expect: ${answer}
    at: alice
    fields: &returned { track-queueing: true, track-type: dispatcher, track-references: { contains: [17, 4711] } }
    proves: track-info
  - if: ${outcome} == queued
    steps:
      - { send: Floor Queue Position Request, from: alice, fields: *track }
      - { expect: Floor Queue Position Info, at: alice, fields: *returned, proves: track-info }
  - send: Floor Release
    from: alice
    fields: { ack-required: true, track-queueing: 1, track-type: dispatcher, track-references: 17 4711 }
  - { expect: Floor Taken, at: alice, fields: *returned, proves: 29.380/6.3.5.4.5/listener-releases }
  - { expect: Floor Ack, at: alice, fields: { source: controlling, acknowledges: Floor Release }, proves: 29.380/6.3.5.5.3/release-ack }
  - if: ${outcome} == queued
    steps:
      - { use: client-waits, with: { user: alice, fields: *track } }
      - { send: Floor Release, from: bob }
      - { expect: Floor Granted, at: alice, fields: *returned, proves: track-info }
