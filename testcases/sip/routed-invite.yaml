id: sip/routed-invite
purpose: The answer to an INVITE repeats its Record-Route, and the call's requests take that route.
needs: [controlling-role]
# The hops are the harness under other names.
unless: ${network.sip-core}
given:
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
  - { use: hang-up, with: { users: [alice, bob] } }
  - { wait: "${timers.tolerance}" }
steps:
  - send: INVITE
    from: alice
    to: fire
    headers: { Record-Route: ["<${bob.contact};lr;hop=near>", "<${bob.contact};lr;hop=far>"] }
  # Radios can have kept the first call alive, and then alice only joins it.
  - { expect: INVITE, at: bob, reply: 200, optional: true }
  - { expect: 200, at: alice, headers: { Record-Route: present }, proves: RFC3261/12.1.1/record-route }
  - one_of:
      - - { expect: ACK, at: bob }
        - { use: hang-up, with: { users: [bob] } }
        - { expect: BYE, at: alice, optional: true, within: "${timers.tolerance}", headers: { Route: present } }
    within: ${timers.tolerance}
    otherwise: { wait: 0s }
