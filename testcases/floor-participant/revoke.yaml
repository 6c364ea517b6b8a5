id: floor-participant/revoke
purpose: After each Floor Revoke the IWF silences the radio, and releases with the dual floor bit of the revoke.
clause: 29.380/6.4.4.9
needs: [participating-role, floor-control, "${feature}"]
matrix:
  bit:
    never-set: { feature: ~, causes: [2, 3, 4], granted: normal, revoked: normal, released: { not: dual-floor } }
    only-in-grant: { feature: dual-floor, causes: [4], granted: normal dual-floor, revoked: normal, released: { not: dual-floor } }
    only-in-revoke: { feature: dual-floor, causes: [255], granted: normal, revoked: normal dual-floor, released: { contains: dual-floor } }
given:
  - { use: radio-under-manual-floor, with: { server: police } }
steps:
  - for_each: ${causes}
    steps:
      - { use: radio-is-granted, with: { server: police, fields: { indicator: "${granted}" } } }
      - { send: Floor Revoke, from: police, fields: { cause: "${each}", indicator: "${revoked}" } }
      - { expect: Floor Release, at: police, fields: { indicator: "${released}" }, proves: revoked-releases }
      - { send: Floor Idle, from: police }
      - { wait: "${timers.tolerance} * 0.5" }
      - { hear: nobody, at: police, proves: revoked-silent }
      - { stop: radio }
      - { lmr: release, user: radio }
      # A radio that cannot be stopped may have been asked for again.
      - { send: Floor Deny, from: police, if: "${radio.unstoppable}" }
      - { send: Floor Idle, from: police }
