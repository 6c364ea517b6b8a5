id: group-call/join-running-call
purpose: A member who turned the call down joins it later by calling the group.
clause: 24.379/10.1.1.4
needs: [controlling-role, late-entry]
given:
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob], outside: [carol] } }
steps:
  - { send: INVITE, from: carol, to: fire }
  - { expect: 200, at: carol, warning: 123, sdp: { speech: present }, proves: join }
  - { never: [INVITE, BYE], at: [alice, bob], proves: join }
