id: floor-coding/one-datagram
purpose: As ${role} the IWF acts on each of two floor messages in one datagram.
clause: 29.380/8.1
needs: ["${feature}", floor-control]
unless: ["${role} == relay", "${north.invite-policy} != affiliated"]
matrix:
  role: { server: { feature: controlling-role }, participant: { feature: participating-role }, relay: { feature: non-controlling-role } }
given:
  - { use: floor-in-role, with: { role: "${role}" } }
steps:
  - if: ${role} == server
    steps:
      - { send: Floor Request, from: alice, form: with-next }
      - { send: Floor Release, from: alice, fields: { ack-required: true } }
      - { expect: Floor Granted, at: alice, proves: several-in-datagram }
      - { expect: Floor Ack, at: alice, proves: several-in-datagram }
  - if: ${role} == participant
    steps:
      - { send: Floor Taken, from: police, fields: { granted-party: "${alice.id}", ack-required: true }, form: with-next }
      - { send: Floor Idle, from: police, fields: { ack-required: true } }
      - for_each: [Floor Taken, Floor Idle]
        expect: Floor Ack
        at: police
        where: { fields: { acknowledges: "${each}" } }
        proves: several-in-datagram
  - if: ${role} == relay
    steps:
      - { send: Floor Taken, from: incident, call: onward, fields: { granted-party: "${carol.id}" }, form: with-next }
      - { send: Floor Idle, from: incident, call: onward }
      - { for_each: [Floor Taken, Floor Idle], expect: "${each}", at: bob, proves: several-in-datagram }
