# A call in which the IWF has this role in floor control. The harness's server, if there is one, sends only what the steps say.
fragment: floor-in-role
params: [role]
steps:
  - if: ${role} == server
    steps:
      - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
      - { use: floor-is-ready, with: { members: [alice, bob] } }
  - if: ${role} == participant
    steps:
      - { use: radio-under-manual-floor, with: { server: police } }
      - { wait: "${timers.quiet} * 0.25" }
  - { use: relayed-call, with: { joined: bob }, if: "${role} == relay" }
