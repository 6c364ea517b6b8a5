id: floor-server/silent-in-grace
purpose: A revoked talker who talks on and then falls silent loses the floor after T1, before the grace time is over.
clause: 29.380/6.3.4.5.6
needs: [controlling-role, floor-control, floor-pre-emption, group-grace]
if: ["${long-grace.on-override} == revoke", "${floor.end-of-rtp} + ${timers.tolerance} * 3 < ${long-grace.grace}"]
given:
  - { use: floor-call, with: { group: long-grace, caller: dispatcher, joined: [alice] } }
  - { use: client-talks, with: { user: alice, listeners: dispatcher } }
  - { floor: alice, automatic: false }
  - { send: Floor Request, from: dispatcher }
  - { expect: Floor Revoke, at: alice }
  - { wait: "${timers.tolerance} * 1.25" }
steps:
  - { stop: alice, as: silence }
  # A server may remove a member who ignores Floor Revoke.
  - one_of:
      - { expect: BYE, at: alice }
    within: ${floor.end-of-rtp}
    otherwise: { expect: Floor Granted, at: dispatcher, after: "${floor.end-of-rtp}", since: silence, proves: silent-in-grace }
