id: sip/repeated-200
purpose: The 200 to an INVITE is sent again until it is acknowledged.
needs: [controlling-role]
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob] } }
  - { send: INVITE, from: alice, to: fire, ack: false }
  - { expect: INVITE, at: bob, reply: 200 }
  - { expect: 200, at: alice, as: answer }
steps:
  - { expect: repeat, of: answer, proves: RFC3261/13.3.1.4/repeated-200 }
  - { send: ACK, from: alice }
  - { wait: "${timers.t1} * 0.5", as: acknowledged }
  - { never: repeat, of: answer, since: acknowledged, for: "${timers.t1} * 4", proves: RFC3261/13.3.1.4/repeated-200 }
