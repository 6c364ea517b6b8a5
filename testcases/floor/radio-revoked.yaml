id: floor/radio-revoked
purpose: When the MCPTT system revokes a radio's floor, the IWF releases it and sends no more of its speech.
clause: 24.380/6.2.4
needs: [participating-role, floor-control]
unless: ${radio.unstoppable}
given:
  - { floor: police, dual: false }
  - { use: mcptt-group-call, with: { radios: radio } }
  - { use: radio-takes-floor, with: { user: radio, server: police } }
steps:
  - { send: Floor Request, from: dispatcher }
  - { talk: dispatcher }
  - { expect: Floor Release, at: police, proves: [revoke, 29.380/6.4.4.9/revoked-releases] }
  - { wait: "${timers.tolerance}" }
  - { hear: nobody, at: police, proves: [revoke, 29.380/6.4.4.9/revoked-silent] }
