id: floor-participant/malformed
purpose: The IWF passes over malformed floor messages and speech packets, and the call goes on.
clause: 29.380/6.4.3
needs: [participating-role, floor-control]
given:
  - { use: radio-under-manual-floor, with: { server: police } }
  - { use: radio-is-granted, with: { server: police } }
steps:
  - { for_each: [cut-short, old-version], send: Floor Revoke, from: police, form: "${each}" }
  - { send: malformed RTP, from: police }
  - any_order:
      - { never: Floor Release, at: police, proves: malformed }
      - { never: BYE, at: alice, proves: malformed }
  - { hear: radio, at: police, proves: malformed }
  - { stop: radio }
  - { lmr: release, user: radio }
  - { expect: Floor Release, at: police, proves: malformed }
  - { send: Floor Taken, from: police, fields: { granted-party: "${alice.id}" } }
  - { talk: alice }
  - { send: malformed RTP, from: police }
  - { hear: alice, at: radio, proves: malformed }
