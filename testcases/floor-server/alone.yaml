id: floor-server/alone
purpose: The only member in a chat call is denied the floor, which she gets once a ${company} has joined.
clause: 29.380/6.3.4.3.3
needs: [controlling-role, floor-control, chat-group]
matrix:
  company: [client, radio]
given:
  - { use: affiliate, with: { group: ops, users: [alice, bob] } }
  - { send: INVITE, from: alice, to: ops }
  - { expect: 200, at: alice }
  - { use: floor-is-ready, with: { members: alice } }
steps:
  - { send: Floor Request, from: alice, fields: { track-queueing: 1, track-type: dispatcher, track-references: 4711 } }
  - expect: Floor Deny
    at: alice
    fields: { cause: 3 }
    proves: deny-alone
    checks:
      - { fields: { track-references: 4711 }, proves: 29.380/6.3.4.4.2/track-info }
  - if: ${company} == client
    steps:
      - { send: INVITE, from: bob, to: ops }
      - { expect: 200, at: bob }
      - { use: floor-is-ready, with: { members: bob } }
  - if: ${company} == radio
    steps:
      - { use: affiliate-radio, with: { group: ops, user: radio } }
      - { lmr: call, user: radio, to: ops }
      - { observe: call, user: radio, is: active, optional: true }
      - { wait: "${timers.channel}" }
  - { use: take-floor, with: { user: alice, proves: 29.380/6.3.4.3.3/deny-alone } }
