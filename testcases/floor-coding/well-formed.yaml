id: floor-coding/well-formed
purpose: Every kind of floor message that the IWF sends as ${role} is coded as TS 24.380 says.
clause: 29.380/8.1
needs: ["${feature}", floor-control]
unless: ["${role} == relay", "${north.invite-policy} != affiliated"]
matrix:
  role: { server: { feature: controlling-role }, participant: { feature: participating-role }, relay: { feature: non-controlling-role } }
given:
  - { use: floor-in-role, with: { role: "${role}" } }
# The standing rules judge each message. The steps that prove are optional, so that a missing message is not
# taken for a wrong coding.
steps:
  - unless: ${role} == participant
    steps:
      - { talk: bob }
      - { expect: Floor Revoke, at: bob, optional: true, within: "${timers.message}" }
      - { send: Floor Release, from: bob }
      - { use: take-floor, with: { user: alice }, if: "${role} == server" }
      - { use: relayed-grant, with: { user: alice }, if: "${role} == relay" }
      - { expect: Floor Taken, at: bob }
      - { send: Floor Request, from: bob, if: "${role} == server" }
      - { expect: [Floor Deny, Floor Queue Position Info], at: bob, if: "${role} == server" }
      - { send: Floor Release, from: bob, if: "${role} == server" }
      - { send: Floor Release, from: alice, fields: { ack-required: true } }
      - { send: Floor Idle, from: incident, call: onward, fields: { ack-required: true }, if: "${role} == relay" }
      - expect: Floor Idle
        at: alice
        optional: true
        within: ${timers.message}
        proves: &coding [header, not-compound, field-coding, 29.380/8.2/subtype, 29.380/8.2/values]
      - if: ${role} == server
        expect: Floor Ack
        at: alice
        optional: true
        within: ${timers.message}
        proves: sender-ssrc
  - if: ${role} == participant
    steps:
      - { lmr: press, user: radio }
      - { expect: Floor Request, at: police }
      - { send: Floor Granted, from: police, fields: { ack-required: true } }
      - { expect: Floor Ack, at: police, optional: true, within: "${timers.message}", proves: *coding }
      - { lmr: release, user: radio }
      - { expect: Floor Release, at: police, optional: true, within: "${timers.message}", proves: sender-ssrc }
