id: group-owner/each-change
purpose: A subscriber is told when the member leaves and when he is back, each time with the p-id of that PUBLISH.
clause: 24.379/9.2.2.3.5
needs: [controlling-role, affiliation]
given:
  - { use: affiliate, with: { group: fire, users: [dave] } }
  - { use: watch-affiliation, with: { group: fire, user: dave } }
steps:
  - { use: publish-as, with: { group: fire, user: dave, expires: 0, affiliations: "", p-id: leaving } }
  - { expect: 200, at: dave }
  - expect: NOTIFY
    at: dave
    where: { xml: { type: application/pidf+xml, paths: { "presence/tuple/status/pres:affiliation": absent } } }
    xml: { type: application/pidf+xml, paths: { "presence/pres:p-id": leaving } }
    proves: contents
  - { use: publish-as, with: { group: fire, user: dave, p-id: returning } }
  - { expect: 200, at: dave }
  - expect: NOTIFY
    at: dave
    where: { xml: { type: application/pidf+xml, paths: { "presence/tuple/status/pres:affiliation": present } } }
    xml:
      type: application/pidf+xml
      paths:
        presence/pres:p-id: returning
        presence/tuple/status/pres:affiliation/@client: ${dave.client}
        presence/tuple/status/pres:affiliation/@expires: present
    proves: contents
