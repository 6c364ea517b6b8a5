id: temporary-group/group-document/chat-session
purpose: A call with the wrong session type either goes onward, or is refused with the reason and reaches nobody.
clause: 24.883/110.1.1.5.5
needs: [non-controlling-role]
given:
  - { use: affiliate, with: { group: north, users: [alice, bob] } }
steps:
  - { send: INVITE, from: alice, to: north, info: { session-type: chat } }
  # Only a controlling function has to check the session type.
  - one_of:
      - - { expect: 404, at: alice, warning: 117, proves: "4" }
        - { never: INVITE, proves: "4" }
      - - { use: onward-invite, with: { reply: 200, proves: 24.883/110.1.1.5.5/4 } }
        - { expect: 200, at: alice }
