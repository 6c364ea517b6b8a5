id: floor-relay/permission-ends
purpose: The server's ${message} reaches a member who is talking, and her speech goes no further.
needs: [non-controlling-role, floor-control]
if: ${north.invite-policy} == affiliated
matrix:
  by:
    idle: { message: Floor Idle, fields: ~, row: 29.380/6.5.5.3.2/relay-idle }
    taken: { message: Floor Taken, fields: { granted-party: "${carol.id}" }, row: 29.380/6.5.5.3.3/relay-taken }
  for: { all: { to: ~ }, her: { to: relayed-request } }
given:
  - { use: relayed-call, with: { joined: bob } }
  - { use: relayed-grant, with: { user: alice } }
  - { floor: alice, automatic: false }
  - { talk: alice }
  - { hear: alice, at: incident, call: onward }
steps:
  - { send: "${message}", from: incident, call: onward, to: "${to}", fields: "${fields}" }
  - { expect: "${message}", at: alice, proves: "${row}" }
  - { wait: "${timers.tolerance}" }
  - { hear: nobody, at: incident, call: onward, proves: "${row}" }
