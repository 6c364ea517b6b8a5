id: client-access/group-call
purpose: A client's call to a group of the IWF reaches another client and a user of a partner system, and both hear it.
needs: [client-access, controlling-role, affiliation, floor-control, partner-system]
# The harness plays the partner's server at the same time.
clients: [alice, dispatcher]
given:
  - { use: client-affiliates, with: { user: alice, group: fire } }
  - { use: client-affiliates, with: { user: dispatcher, group: fire } }
  - { use: affiliate, with: { group: fire, users: [partner] } }
steps:
  - { send: INVITE, from: alice, to: fire }
  - expect: INVITE
    at: [dispatcher, partner]
    info: { mcptt-calling-user-id: "${alice.id}", mcptt-calling-group-id: "${fire.id}" }
    reply: 200
    proves: 24.379/10.1.1.4/invite
  - { expect: 200, at: alice }
  - { expect: ACK, at: [dispatcher, partner] }
  - { send: Floor Request, from: alice }
  - { expect: Floor Granted, at: alice }
  - { expect: Floor Taken, at: [dispatcher, partner], fields: { granted-party: { optional: "${alice.id}" } } }
  - { talk: alice }
  - { hear: alice, at: [dispatcher, partner] }
