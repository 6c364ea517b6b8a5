id: subscribers/conference
purpose: A participant who subscribes is told who is in the call, and again when someone joins.
clause: 24.379/10.1.3.4
needs: [controlling-role, conference-events, late-entry]
given:
  - { use: watched-call, with: { user: alice, joined: [bob], outside: [carol] } }
steps:
  - { expect: 2xx, at: alice, to: SUBSCRIBE, proves: participants }
  - expect: NOTIFY
    at: alice
    where: { headers: { Subscription-State: { not: pending } } }
    headers: &asserted { P-Asserted-Identity: "${watched.controlling}" }
    info: &parties { mcptt-calling-group-id: "${watched.id}", mcptt-request-uri: "${alice.id}" }
    xml:
      type: &conference application/conference-info+xml
      paths:
        conference-info/@entity: ${watched.id}
        conference-info/users/user/@entity: { contains: ["${alice.id}", "${bob.id}"] }
        conference-info/users/user/endpoint/@entity: present
        conference-info/users/user/endpoint/status: { contains: connected }
    checks:
      # A SIP core puts P-Asserted-Service in its place.
      - { headers: { P-Preferred-Service: present }, unless: "${network.sip-core}", proves: participants }
      - { headers: { Expires: present }, proves: 24.379/6.3.3.4/expires }
    proves: participants
  - { send: INVITE, from: carol, to: watched }
  - { expect: 200, at: carol }
  - expect: NOTIFY
    at: alice
    where:
      xml:
        type: *conference
        paths: { conference-info/users/user/@entity: { contains: "${carol.id}" }, conference-info/users/user/endpoint/status: connected }
    headers: *asserted
    info: *parties
    xml: { type: *conference, paths: { conference-info/@entity: "${watched.id}" } }
    proves: participants
