id: unstoppable/revoked
purpose: When a revoke cannot reach the radio, the IWF silences it and releases, and the floor can be used again.
clause: 23.283/10.5.4
needs: [participating-role, floor-control]
if: ${radio-3.unstoppable}
given:
  - { floor: police, dual: false }
  - { use: mcptt-group-call, with: { radios: radio-3 } }
  - { use: radio-takes-floor, with: { user: radio-3, server: police } }
steps:
  # The server revokes the radio. TS 29.380 6.4.4.9 makes no exception for one that transmits on.
  - { send: Floor Request, from: dispatcher, as: revoke }
  - { talk: dispatcher }
  - { expect: Floor Release, at: police, proves: [24.380/6.2.4/revoke, 29.380/6.4.4.9/revoked-releases] }
  - { wait: "${timers.tolerance}" }
  - { hear: nobody, at: police, proves: [24.380/6.2.4/revoke, 29.380/6.4.4.9/revoked-silent] }
  - { stop: radio-3 }
  - { lmr: release, user: radio-3 }
  - { send: Floor Release, from: dispatcher }
  - { never: BYE, at: alice, since: revoke, for: "2s + ${timers.quiet} + ${timers.channel}", proves: revoked }
  - { use: radio-takes-floor, with: { user: radio-3, server: police, proves: 23.283/10.5.4/revoked } }
