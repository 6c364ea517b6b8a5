id: group-session/one-identity
purpose: All who come into a call, by whichever way, are given its one session identity.
clause: 24.379/6.3.3.1.2
needs: [controlling-role, late-entry, affiliation]
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob, carol] } }
steps:
  # The Audience monitor compares the identities, and allows for their transport parameters.
  - { send: INVITE, from: alice, to: fire }
  - any_order:
      - { expect: INVITE, at: bob, headers: &focus { Contact: { params: { isfocus: present } } }, reply: 200, proves: session-identity }
      - { expect: INVITE, at: carol, headers: *focus, reply: 480, proves: session-identity }
      - { expect: 200, at: alice, headers: *focus, proves: session-identity }
  - { send: INVITE, from: carol, to: fire }
  - { expect: 200, at: carol, headers: *focus, proves: session-identity }
  - { use: affiliate, with: { group: fire, users: [dave] } }
  - { expect: INVITE, at: dave, headers: *focus, reply: 200, proves: session-identity }
