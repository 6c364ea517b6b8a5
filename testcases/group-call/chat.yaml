id: group-call/chat
purpose: Members join a chat group of the IWF one by one, and nobody is invited.
needs: [controlling-role, chat-group]
given:
  - { use: affiliate, with: { group: ops, users: [carol] } }
  - { for_each: [alice, bob], use: leave-afterwards, with: { group: ops, user: "${each}" } }
steps:
  - for_each: [alice, bob]
    steps:
      - { send: INVITE, from: "${each}", to: ops }
      - expect: 200
        at: ${each}
        headers: { Contact: { params: { isfocus: present } } }
        sdp: { speech: present }
        proves: 24.379/10.1.2.4/chat
  - { never: [INVITE, BYE], proves: 24.379/10.1.2.4/chat }
