id: floor/non-controlling
purpose: In a regrouped group the IWF leaves arbitration to the temporary group, and relays floor control and speech.
clause: 24.883/110.1.1.5.5
needs: [non-controlling-role, floor-control]
if: ${north.invite-policy} == affiliated
given:
  - { use: temporary-group-call, with: { joined: bob } }
steps:
  - { send: Floor Request, from: alice }
  - expect: Floor Request
    at: incident
    call: onward
    proves: ok-3
    checks:
      - { fields: { track-references: present, user: "${alice.id}" }, proves: 29.380/6.5.4.2/request-fields }
  - expect: Floor Granted
    at: alice
    proves: ok-3
    fields: &regrouped { indicator: { contains: temporary-group } }
    checks:
      - { fields: { track-references: absent }, proves: 29.380/6.5.4.6/reference-removed }
  - { talk: alice }
  - { hear: alice, at: incident, call: onward, proves: ok-3 }
  - expect: Floor Taken
    at: bob
    fields: { granted-party: "${alice.id}", indicator: { contains: temporary-group } }
    proves: 29.380/6.5.4.6/taken-to-others
  - { hear: alice, at: bob, proves: ok-3 }
  - { send: Floor Release, from: alice }
  - { expect: Floor Release, at: incident, call: onward, proves: ok-3 }
  - { expect: Floor Idle, at: [alice, bob], fields: *regrouped, proves: ok-3 }
  # carol is a client of the temporary group's own server.
  - { send: Floor Request, from: carol }
  - { talk: carol }
  - { expect: Floor Taken, at: [alice, bob], fields: { granted-party: "${carol.id}" }, proves: ok-3 }
  - { hear: carol, at: [alice, bob], proves: ok-3 }
  - { send: Floor Request, from: bob }
  - { never: Floor Granted, at: bob, proves: ok-3 }
