id: floor-coding/unknown-subtype
purpose: As ${role} the IWF ignores a message whose subtype is not assigned, and goes on.
clause: 29.380/8.1
needs: ["${feature}", floor-control]
unless: ["${role} == relay", "${north.invite-policy} != affiliated"]
matrix:
  role: { server: { feature: controlling-role }, participant: { feature: participating-role }, relay: { feature: non-controlling-role } }
given:
  - { use: floor-in-role, with: { role: "${role}" } }
steps:
  - unless: ${role} == participant
    steps:
      - { use: take-floor, with: { user: alice }, if: "${role} == server" }
      - { use: relayed-grant, with: { user: alice }, if: "${role} == relay" }
      - { talk: alice, if: "${role} == relay" }
      - { hear: alice, at: bob }
      - { send: Floor Release, from: alice, fields: { ack-required: true }, form: unknown-subtype }
      - any_order:
          - { never: [Floor Ack, Floor Idle, Floor Deny, Floor Revoke], at: alice, proves: unknown-message }
          - { never: Floor Release, at: incident, call: onward, if: "${role} == relay", proves: unknown-message }
      - { hear: alice, at: bob, proves: unknown-message }
  - if: ${role} == participant
    steps:
      - { send: Floor Idle, from: police, fields: { ack-required: true }, form: unknown-subtype }
      - { never: floor, at: police, proves: unknown-message }
      - { use: ack-is-sent, with: { server: police, message: Floor Taken, proves: 29.380/8.1/unknown-message } }
