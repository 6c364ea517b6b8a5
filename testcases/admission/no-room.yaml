id: admission/no-room
purpose: An INVITE to the session identity of a full call is refused, unless a participant is removed to make room.
clause: 24.379/10.1.1.4.5.1
needs: [controlling-role, participant-limit, rejoin]
if: ${limited.max-participants} == 2
given:
  - { use: affiliate, with: { group: limited, users: [alice, dispatcher] } }
  - { send: INVITE, from: alice, to: limited }
  - { expect: INVITE, at: dispatcher, reply: 200 }
  - { expect: 200, at: alice, capture: { session: { address: Contact } } }
  - { use: affiliate, with: { group: limited, users: [bob] } }
  - { expect: INVITE, at: bob, reply: 480, optional: true, within: "${timers.quiet} * 0.25" }
steps:
  - { send: INVITE, from: bob, to: limited, uri: "${session}" }
  - one_of:
      - { expect: 486, at: bob, warning: 122, proves: full }
      - - { expect: BYE, proves: full }
        - { expect: 200, at: bob, proves: full }
