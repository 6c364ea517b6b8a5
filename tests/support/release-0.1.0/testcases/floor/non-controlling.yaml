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
      - { fields: { track-references: present }, severity: note }
  - expect: Floor Granted
    at: alice
    proves: ok-3
    checks: &regrouped
      - { fields: { indicator: { contains: temporary-group } }, severity: note }
  - { talk: alice }
  - { hear: alice, at: incident, call: onward, proves: ok-3 }
  # That the IWF serves its other members itself, with no help from the server, is not confirmed by the text.
  - { expect: Floor Taken, at: bob, severity: note, checks: *regrouped }
  - { hear: alice, at: bob, severity: note }
  - { send: Floor Release, from: alice }
  - { expect: Floor Release, at: incident, call: onward, proves: ok-3 }
  - { expect: Floor Idle, at: [alice, bob], proves: ok-3, checks: *regrouped }
  # carol is a client of the temporary group's own server.
  - { send: Floor Request, from: carol }
  - { talk: carol }
  - { expect: Floor Taken, at: [alice, bob], fields: { granted-party: { optional: "${carol.id}" } }, proves: ok-3 }
  - { hear: carol, at: [alice, bob], proves: ok-3 }
  - { send: Floor Request, from: bob }
  - { never: Floor Granted, at: bob, proves: ok-3 }
