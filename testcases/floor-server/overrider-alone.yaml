id: floor-server/overrider-alone
purpose: An overrider who outlasts the first talker is heard by all, until his ${limit} ends the burst.
clause: 29.380/6.3.6.3.9
needs: [controlling-role, floor-control, dual-floor]
matrix:
  limit: [release, silence, length]
given:
  - use: dual-floor-call
  - use: dispatcher-overrides
steps:
  - { send: Floor Release, from: alice, as: alone }
  - { wait: "${timers.tolerance}" }
  - { hear: dispatcher, at: [alice, bob, carol], proves: overrider-alone }
  - if: ${limit} == release
    steps:
      - { send: Floor Release, from: dispatcher }
      - { expect: Floor Idle, at: [bob, carol], proves: overrider-alone }
      - { use: take-floor, with: { user: bob, proves: 29.380/6.3.6.3.9/overrider-alone } }
  - if: ${limit} == silence
    steps:
      - { stop: dispatcher, as: silence }
      - { expect: Floor Idle, at: bob, after: "${floor.t11-end-of-rtp-dual}", since: silence, proves: overrider-alone }
  # The text can be read so that the time runs on, or starts again.
  - if: ${limit} == length
    expect: Floor Revoke
    at: dispatcher
    after: ${floor.t12-stop-talking-dual}
    since: override
    started_by: alone
    fields: { cause: 2 }
    proves: overrider-alone
