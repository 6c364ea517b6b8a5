id: floor/needless-release
purpose: A Floor Release from a member who does not have the floor is answered with its state, and changes nothing.
needs: [controlling-role, floor-control]
given:
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
  - { use: floor-is-ready, with: { members: [alice, bob] } }
steps:
  - { send: Floor Release, from: bob, fields: { ack-required: true } }
  - { expect: Floor Idle, at: bob, proves: 29.380/6.3.5.3.7/release-when-idle }
  - { expect: Floor Ack, at: bob, proves: 29.380/6.3.5.5.3/release-ack }
  - { use: take-floor, with: { user: alice } }
  - { hear: alice, at: bob }
  - { send: Floor Release, from: bob }
  - expect: Floor Taken
    at: bob
    fields: { granted-party: "${alice.id}" }
    proves: &listener 29.380/6.3.5.4.5/listener-releases
  - { wait: "${timers.tolerance}" }
  - { hear: alice, at: bob, proves: *listener }
