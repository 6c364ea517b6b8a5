id: affiliation/subscription
purpose: A subscriber learns that a member is not affiliated, and then that he is.
clause: 24.379/9.2.2.3
needs: [controlling-role, affiliation]
given:
  - { use: leave-afterwards, with: { group: fire, user: dave } }
  - { use: subscribe, with: { group: fire, user: dave } }
  - { expect: 2xx, at: dave }
steps:
  - expect: NOTIFY
    at: dave
    where: { headers: { Subscription-State: { not: pending } } }
    xml: { type: application/pidf+xml, paths: { "presence/tuple/status/pres:affiliation": absent } }
    proves: notify
  - { use: publish, with: { group: fire, user: dave } }
  - { expect: 200, at: dave, proves: notify }
  # The old state may be told again first.
  - expect: NOTIFY
    at: dave
    where: { xml: { type: application/pidf+xml, paths: { "presence/tuple/status/pres:affiliation": present } } }
    xml: { type: application/pidf+xml, paths: { "presence/tuple/status/pres:affiliation/@client": { contains: "${dave.client}" } } }
    proves: notify
