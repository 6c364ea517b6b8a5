id: floor-participant/early-message
purpose: A floor message that overtakes the 200 to a radio's INVITE takes effect when the call is up.
clause: 29.380/6.4.2.2
needs: [participating-role, floor-control]
given:
  - { floor: police, automatic: false }
  - { use: affiliate-radio, with: { group: police, user: radio } }
  - { lmr: call, user: radio, to: police }
  - { expect: INVITE, at: police, reply: { status: 183, sdp: {} } }
steps:
  - { send: Floor Taken, from: police, fields: { granted-party: "${alice.id}", ack-required: true } }
  - { wait: "${timers.tolerance} * 0.25" }
  - { send: 200, from: police }
  - { expect: ACK, at: police }
  - { expect: Floor Ack, at: police, fields: { acknowledges: Floor Taken }, proves: early-message }
