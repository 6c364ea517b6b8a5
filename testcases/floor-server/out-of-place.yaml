id: floor-server/out-of-place
purpose: Messages for which the server has no procedure get no answer, and the floor stays ${state}.
clause: 29.380/6.3.4.1
needs: [controlling-role, floor-control]
matrix:
  state:
    idle: { senders: [bob], not-listening: bob, news: Floor Taken }
    taken: { senders: [bob, alice], not-listening: alice, news: Floor Idle }
given:
  - { use: floor-call, with: { caller: alice, joined: [bob] } }
  - { use: client-talks, with: { user: alice, listeners: bob }, if: "${state} == taken" }
steps:
  - { send: Floor Queue Position Request, from: "${not-listening}", as: stray }
  - for_each: ${senders}
    steps:
      - { send: Floor Granted, from: "${each}" }
      - { send: Floor Taken, from: "${each}" }
      - { send: Floor Deny, from: "${each}" }
      - { send: Floor Revoke, from: "${each}" }
      - { send: Floor Queue Position Info, from: "${each}" }
      - { send: Floor Ack, from: "${each}" }
      - { send: Floor Idle, from: "${each}" }
  - for_each: [alice, bob]
    never: [Floor Granted, Floor Taken, Floor Deny, Floor Revoke, Floor Queue Position Info, Floor Ack, "${news}"]
    at: ${each}
    since: stray
    proves: out-of-place
  - { use: take-floor, with: { user: alice, proves: 29.380/6.3.4.1/out-of-place }, if: "${state} == idle" }
  - { hear: alice, at: bob, proves: out-of-place }
