id: floor/radio-dual-revoked
purpose: When a radio's dual floor is revoked, its Floor Release has the dual floor bit.
clause: 29.380/6.4.4.9
needs: [participating-role, floor-control, dual-floor]
given:
  - { floor: police, automatic: false }
  - { use: mcptt-group-call, with: { radios: radio } }
  - { send: Floor Idle, from: police }
  - { lmr: press, user: radio }
  - { expect: Floor Request, at: police }
  # The request has crossed alice's grant, and the server lets both talk.
  - { send: Floor Granted, from: police, fields: { indicator: normal dual-floor } }
  - { talk: radio }
  - { hear: radio, at: police }
steps:
  - { send: Floor Revoke, from: police, fields: { cause: 2, indicator: normal dual-floor } }
  - { expect: Floor Release, at: police, fields: { indicator: { contains: dual-floor } }, proves: revoked-releases }
