id: admission/full
purpose: A member who would join a full call is refused, unless a participant is removed to make room.
clause: 24.379/10.1.1.4.2
needs: [controlling-role, participant-limit, "${feature}"]
matrix:
  kind: { prearranged: { group: limited, feature: late-entry }, chat: { group: limited-chat, feature: chat-group } }
if: ${group.max-participants} == 2
given:
  - { use: running-call, with: { group: "${group}", caller: alice, joined: [dispatcher] } }
  - { use: affiliate, with: { group: "${group}", users: [bob] } }
  - { expect: INVITE, at: bob, reply: 480, optional: true, within: "${timers.quiet} * 0.5" }
steps:
  - { send: INVITE, from: bob, to: "${group}" }
  - one_of:
      - - { expect: 486, at: bob, warning: 122, proves: full }
        - { never: BYE, proves: full }
      - - { expect: BYE, proves: full }
        - { expect: 200, at: bob, proves: full }
