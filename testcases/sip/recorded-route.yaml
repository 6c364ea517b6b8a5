id: sip/recorded-route
purpose: The requests of a call follow the route that its answer recorded.
needs: [controlling-role, private-call]
# The hops are the harness under other names.
unless: ${network.sip-core}
given:
  - { lmr: call, user: radio, to: alice }
  - { expect: INVITE, at: alice, reply: later }
steps:
  - send: 200
    from: alice
    headers: { Record-Route: ["<${alice.contact};lr;hop=far>", "<${alice.contact};lr;hop=near>"] }
  - expect: ACK
    at: alice
    headers: { Route: { all: [{ contains: "<${alice.contact};lr;hop=near>" }, { contains: "<${alice.contact};lr;hop=far>" }] } }
    proves: RFC3261/12.1.2/route-set
  - { lmr: hang-up, user: radio }
  - { expect: BYE, at: alice, headers: { Route: present }, proves: RFC3261/12.1.2/route-set }
