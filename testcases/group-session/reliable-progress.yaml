id: group-session/reliable-progress
purpose: A member's reliable 183 gets its PRACK, and a 200 that the caller gets before anyone has answered is unconfirmed.
needs: [controlling-role]
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob] } }
steps:
  - { send: INVITE, from: alice, to: fire }
  - one_of:
      - - { expect: INVITE, at: bob, where: { headers: { Supported: { contains: 100rel } } }, reply: later }
        - { send: 183, from: bob, headers: { Require: 100rel, P-Answer-State: Unconfirmed } }
        - { expect: PRACK, at: bob, proves: 24.379/10.1.1.4.1.1/prack }
      - { expect: INVITE, at: bob, reply: { status: 183, headers: { P-Answer-State: Unconfirmed } } }
  # A radio that is always affiliated may have confirmed the call already.
  - if: claims media-buffering
    unless: ${fire.affiliated}
    expect: 200
    at: alice
    headers: { P-Answer-State: Unconfirmed }
    proves: 24.379/10.1.1.4.2/unconfirmed
  - { send: 200, from: bob }
  - { expect: ACK, at: bob }
