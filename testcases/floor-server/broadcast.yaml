id: floor-server/broadcast
purpose: In a broadcast call only the initiator gets the floor, and every message says what kind of call it is.
clause: 29.380/6.3.4.4.2
needs: [controlling-role, floor-control, broadcast-call]
given:
  - { use: floor-call-awaits, with: { caller: alice, joined: [bob, dispatcher], late: carol, info: { broadcast-ind: true } } }
steps:
  # The call may end with the initiator's burst, so the idle floor comes first.
  - { send: Floor Request, from: bob }
  - &denial
    expect: Floor Deny
    at: bob
    fields: { cause: 5 }
    proves: &deny 29.380/6.3.5.3.4/broadcast-deny
    checks:
      - { fields: &bit { indicator: { contains: broadcast } }, proves: &answer 29.380/6.3.5.4.4/answer-indicator }
  - { send: Floor Release, from: bob }
  - { expect: Floor Idle, at: bob, fields: *bit, proves: 29.380/6.3.4.3.2/idle-indicator }
  - { send: Floor Request, from: alice }
  - { expect: Floor Granted, at: alice, fields: *bit, proves: indicator }
  - { talk: alice }
  - { expect: Floor Taken, at: [bob, dispatcher], checks: &taken [
      { fields: { may-request: false }, proves: taken-broadcast }, { fields: *bit, proves: indicator }] }
  - { send: 200, from: carol, as: joined }
  - { expect: Floor Taken, at: carol, since: joined, optional: true, within: "${timers.channel} + ${timers.quiet}", checks: *taken }
  - { send: Floor Request, from: bob }
  - *denial
  - { send: Floor Request, from: dispatcher }
  - { expect: Floor Deny, at: dispatcher, fields: { cause: 5 }, proves: *deny }
  - { send: Floor Queue Position Request, from: bob }
  - { expect: Floor Queue Position Info, at: bob, fields: *bit, proves: *answer }
  - { talk: bob, as: intrusion }
  - { expect: Floor Revoke, at: bob, since: intrusion, fields: *bit, proves: 29.380/6.3.4.5.2/revoke-indicator, as: revoked }
  - if: ${floor.t8-floor-revoke}
    use: comes-again
    with:
      { message: Floor Revoke, user: bob, first: revoked, every: "${floor.t8-floor-revoke}", fields: *bit,
        proves: 29.380/6.3.4.5.2/revoke-indicator }
  - { send: Floor Release, from: bob }
  - { expect: Floor Taken, at: bob, checks: *taken }
  - { hear: alice, at: dispatcher, proves: *deny }
  - { send: Floor Release, from: alice }
  - one_of:
      - { expect: Floor Idle, at: dispatcher, fields: *bit, proves: 29.380/6.3.4.3.2/idle-indicator }
      - { expect: BYE, at: dispatcher }
