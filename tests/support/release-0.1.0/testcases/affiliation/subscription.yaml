id: affiliation/subscription
purpose: A subscriber learns that a member is not affiliated, and then that he is.
clause: 24.379/9.2.2.3
needs: [controlling-role, affiliation]
given:
  - { use: leave-afterwards, with: { group: fire, user: dave } }
  - send: SUBSCRIBE
    from: dave
    to: fire
    headers: { Event: presence, Expires: 4294967295, Accept: application/pidf+xml }
  - { expect: 2xx, at: dave }
steps:
  - expect: NOTIFY
    at: dave
    xml: { type: application/pidf+xml, paths: { "presence/tuple/status/pres:affiliation": absent } }
    proves: notify
  - { use: publish, with: { group: fire, user: dave } }
  - { expect: 200, at: dave, proves: notify }
  - expect: NOTIFY
    at: dave
    xml:
      type: application/pidf+xml
      paths:
        presence/@entity: ${fire.id}
        presence/tuple/@id: { contains: "${dave.id}" }
        presence/tuple/status/pres:affiliation/@client: { contains: "${dave.client}" }
    proves: notify
