# alice and `joined` are in the call of the regrouped group north. The temporary group's server sends only what the steps say.
fragment: relayed-call
params: [joined]
steps:
  - { floor: incident, automatic: false }
  - { use: temporary-group-call, with: { joined: "${joined}" } }
  - { send: Floor Idle, from: incident, call: onward }
  - { use: floor-is-ready, with: { members: alice } }
  - { use: floor-is-ready, with: { members: "${joined}" } }
