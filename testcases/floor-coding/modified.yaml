id: floor-coding/modified
purpose: After a new offer and answer, the IWF as ${role} sends floor control to the new port, under the new options.
clause: 29.380/14.5
needs: ["${feature}", floor-control]
unless: ["${role} == relay", "${north.invite-policy} != affiliated"]
matrix:
  role: { server: { feature: controlling-role }, participant: { feature: participating-role }, relay: { feature: non-controlling-role } }
given:
  - { use: floor-in-role, with: { role: "${role}" } }
steps:
  - if: ${role} == server
    steps:
      - { send: re-INVITE, from: bob, sdp: &moved { moved: true, floor-params: mc_priority=1 } }
      - { expect: 200, at: bob, proves: modified }
      - { wait: "${timers.tolerance}" }
      - { use: take-floor, with: { user: alice } }
      - { expect: Floor Taken, at: bob, proves: modified }
      # Queueing is no longer agreed.
      - { send: Floor Request, from: bob, fields: { priority: 1 } }
      - { expect: Floor Deny, at: bob, proves: modified }
  - if: ${role} == participant
    steps:
      - { send: re-INVITE, from: alice, sdp: *moved }
      - { expect: 200, at: alice, proves: modified }
      - { wait: "${timers.tolerance}" }
      - { lmr: press, user: radio }
      - { expect: Floor Request, at: police, fields: { priority: { optional: { range: [0, 1] } } }, proves: modified }
      - { send: Floor Granted, from: police }
      - { talk: radio }
      - { hear: radio, at: police, proves: modified }
  - if: ${role} == relay
    steps:
      - { send: re-INVITE, from: bob, sdp: *moved }
      - { expect: 200, at: bob, proves: modified }
      - { send: re-INVITE, from: incident, call: onward, sdp: { moved: true } }
      - { expect: 200, at: incident, call: onward, proves: modified }
      - { wait: "${timers.tolerance}" }
      - { send: Floor Request, from: bob, fields: { priority: 1 } }
      - { expect: Floor Request, at: incident, call: onward, fields: { track-queueing: false }, proves: modified }
      - { send: Floor Granted, from: incident, call: onward }
      - { expect: Floor Granted, at: bob, proves: modified }
