id: commencement/unacknowledged
purpose: A call with no condition on its start is answered before any member has acknowledged it.
clause: 22.179/6.2.1.1
needs: [controlling-role]
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob] } }
steps:
  - { send: INVITE, from: alice, to: fire }
  - any_order:
      # The member's server expects an automatic answer, but has none yet. Some devices wait for that much.
      - { expect: INVITE, at: bob, reply: { status: 183, headers: { P-Answer-State: Unconfirmed } } }
      - { expect: 200, at: alice, proves: unacknowledged }
