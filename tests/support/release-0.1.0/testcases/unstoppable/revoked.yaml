id: unstoppable/revoked
purpose: When a revoke cannot reach the radio, the call survives and the floor can be used again.
clause: 23.283/10.5.4
needs: [participating-role, floor-control]
if: ${radio-3.unstoppable}
given:
  - { floor: police, dual: false }
  - { use: mcptt-group-call, with: { radios: radio-3 } }
  - { use: radio-takes-floor, with: { user: radio-3, server: police } }
steps:
  # The server revokes the radio. Whether the IWF releases, or lets the radio's speech run on, is left open.
  - { send: Floor Request, from: dispatcher, as: revoke }
  - { talk: dispatcher, for: 1s }
  - { stop: radio-3 }
  - { lmr: release, user: radio-3 }
  - { send: Floor Release, from: dispatcher }
  - { never: BYE, at: alice, since: revoke, for: 2s, proves: revoked }
  - { use: radio-takes-floor, with: { user: radio-3, server: police, proves: 23.283/10.5.4/revoked } }
