id: floor-server/revoked-releases
purpose: The release of a revoked talker ends the repeats of Floor Revoke, and her speech.
clause: 29.380/6.3.4.5.4
needs: [controlling-role, floor-control, floor-pre-emption]
if: ${fire.on-override} == revoke
given:
  - { use: floor-call, with: { caller: dispatcher, joined: [alice, bob] } }
  - { use: client-talks, with: { user: alice, listeners: bob } }
  - { floor: alice, automatic: false }
  - { send: Floor Request, from: dispatcher }
  - { expect: Floor Revoke, at: alice }
steps:
  - { send: Floor Release, from: alice, fields: { ack-required: true } }
  - expect: Floor Ack
    at: alice
    fields: { source: controlling, acknowledges: Floor Release }
    proves: 29.380/6.3.5.5.3/release-ack
  - { expect: Floor Granted, at: dispatcher, within: "${timers.tolerance} * 2", proves: release-after-revoke }
  - { talk: dispatcher }
  - { wait: "${timers.tolerance}", as: over }
  - if: ${floor.t8-floor-revoke}
    never: Floor Revoke
    repeats: true
    at: alice
    since: over
    for: ${floor.t8-floor-revoke} * 1.25
    proves: 29.380/6.3.5.6.3/revoke-repeats
  - { hear: dispatcher, at: alice, proves: release-after-revoke }
