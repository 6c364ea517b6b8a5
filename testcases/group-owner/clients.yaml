id: group-owner/clients
purpose: A user is affiliated at the clients of the latest PUBLISH, and can call from no other.
clause: 24.379/9.2.2.3.5
needs: [controlling-role, affiliation, several-clients]
unless: carol in ${fire.affiliated}
given:
  - { use: affiliate, with: { group: fire, users: [bob, carol] } }
  - { use: watch-affiliation, with: { group: fire, user: carol } }
steps:
  - use: publish-as
    with: { group: fire, user: carol, affiliations: '<pres:affiliation client="${carol.client}"/><pres:affiliation client="urn:uuid:5b1f0c52-7d44-11ef-8a1e-0242ac120002"/>' }
  - { expect: 200, at: carol }
  - expect: NOTIFY
    at: carol
    where: { xml: { type: application/pidf+xml, paths: { "presence/tuple/status/pres:affiliation/@client": { contains: "urn:uuid:5b1f0c52-7d44-11ef-8a1e-0242ac120002" } } } }
    xml: { type: application/pidf+xml, paths: { "presence/tuple/status/pres:affiliation/@client": { contains: "${carol.client}" } } }
    proves: contents
  - { use: publish-as, with: { group: fire, user: carol, affiliations: '<pres:affiliation client="urn:uuid:5b1f0c52-7d44-11ef-8a1e-0242ac120002"/>' } }
  - { expect: 200, at: carol }
  - expect: NOTIFY
    at: carol
    where: { xml: { type: application/pidf+xml, paths: { "presence/tuple/status/pres:affiliation/@client": "urn:uuid:5b1f0c52-7d44-11ef-8a1e-0242ac120002" } } }
    proves: contents
  - { send: INVITE, from: carol, to: fire }
  - { use: turned-away, with: { user: carol, status: 403, warning: 120, proves: 24.379/6.3.6/per-client } }
  - { send: INVITE, from: carol, to: fire, info: { mcptt-client-id: "urn:uuid:5b1f0c52-7d44-11ef-8a1e-0242ac120002" } }
  - { expect: INVITE, at: bob, reply: 200, proves: 24.379/6.3.6/per-client }
  - { expect: 200, at: carol }
