id: sip/unsubscribe
purpose: A subscription that is ended gets a last NOTIFY.
needs: [controlling-role, affiliation]
given:
  - { use: subscribe, with: { group: fire, user: dave } }
  - { expect: 2xx, at: dave }
  - { expect: NOTIFY, at: dave }
steps:
  - send: SUBSCRIBE
    from: dave
    headers: { Event: presence, Expires: 0, Accept: application/pidf+xml }
    info: { mcptt-calling-user-id: "${dave.id}" }
  - { expect: 2xx, at: dave, proves: RFC6665/4.2.1.4/unsubscribe }
  - expect: NOTIFY
    at: dave
    where: { headers: { Subscription-State: terminated } }
    proves: RFC6665/4.2.1.4/unsubscribe
