id: floor-coding/odd-fields
purpose: As ${role} the IWF acts on a message with unknown fields, a malformed optional one, or padding that is not zero.
clause: 29.380/8.1
needs: ["${feature}", floor-control]
unless: ["${role} == relay", "${north.invite-policy} != affiliated"]
matrix:
  role: { server: { feature: controlling-role }, participant: { feature: participating-role }, relay: { feature: non-controlling-role } }
given:
  - { use: floor-in-role, with: { role: "${role}" } }
steps:
  - if: ${role} == server
    for_each: &forms [reversed-fields, unknown-fields, malformed-field, dirty-padding]
    steps:
      - { send: Floor Request, from: alice, fields: { priority: 2, user: "${alice.id}" }, form: "${each}" }
      - { expect: Floor Granted, at: alice, proves: unknown-field }
      - { send: Floor Release, from: alice, fields: { user: "${alice.id}" }, form: "${each}" }
      - { expect: Floor Idle, at: alice, proves: unknown-field }
  - if: ${role} == participant
    for_each: *forms
    use: ack-is-sent
    with: { server: police, message: Floor Taken, form: "${each}", proves: 29.380/8.1/unknown-field }
  # A relay passes all fields on, so a malformed one would come back as its own.
  - if: ${role} == relay
    for_each: [reversed-fields, unknown-fields]
    steps:
      - { send: Floor Request, from: alice, fields: { priority: 2 }, form: "${each}" }
      - { expect: Floor Request, at: incident, call: onward, fields: { priority: 2 }, proves: unknown-field }
      - { send: Floor Deny, from: incident, call: onward, fields: { cause: 6 }, form: "${each}" }
      - { expect: Floor Deny, at: alice, fields: { cause: 6 }, proves: unknown-field }
