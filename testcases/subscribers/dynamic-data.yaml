id: subscribers/dynamic-data
purpose: A member with the right is told who is affiliated to the group, and of a change; another is refused.
clause: 24.379/9.2.2.3.9
needs: [controlling-role, affiliation, group-dynamic-data]
unless: bob in ${roster.affiliated}
given:
  - { use: not-affiliated, with: { group: roster, user: bob } }
  - { use: affiliate, with: { group: roster, users: [alice] } }
steps:
  - for_each: [carol, dispatcher]
    send: SUBSCRIBE
    from: ${each}
    to: roster
    headers: { Event: presence, Expires: 4294967295, Accept: application/pidf+xml }
    parts: { type: application/simple-filter+xml, file: bodies/dynamic-data-filter.xml }
  - { expect: 403, at: carol, proves: dynamic-data }
  - { expect: 2xx, at: dispatcher, proves: dynamic-data }
  - expect: NOTIFY
    at: dispatcher
    where: { headers: { Subscription-State: { not: pending } } }
    xml:
      type: application/pidf+xml
      paths:
        presence/@entity: ${roster.id}
        presence/tuple/@id: { contains: "${alice.id}" }
        presence/tuple/status/pres:affiliation/@client: { all: [{ contains: "${alice.client}" }, { not: "${bob.client}" }] }
        presence/tuple/status/pres:affiliation/@expires: present
    proves: dynamic-data
  - { use: publish, with: { group: roster, user: bob } }
  - { expect: 200, at: bob }
  - expect: NOTIFY
    at: dispatcher
    where: { xml: { type: application/pidf+xml, paths: { presence/tuple/@id: { contains: "${bob.id}" } } } }
    xml: { type: application/pidf+xml, paths: { "presence/tuple/status/pres:affiliation/@client": { contains: "${bob.client}" } } }
    proves: dynamic-data
