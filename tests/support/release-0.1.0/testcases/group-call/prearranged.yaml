id: group-call/prearranged
purpose: A call to a prearranged group of the IWF invites its affiliated members, and gets a controlling function's 200.
clause: 24.379/10.1.1.4
needs: [controlling-role]
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob, carol] } }
steps:
  - { send: INVITE, from: alice, to: fire }
  - any_order:
      - { use: member-invite, with: { group: fire, caller: alice, members: [bob, carol], proves: 24.379/10.1.1.4/invite } }
      - expect: 200
        at: alice
        headers:
          Contact: { params: { isfocus: present, +g.3gpp.mcptt: present } }
          P-Asserted-Identity: ${fire.controlling}
          Session-Expires: { params: { refresher: uac } }
          Require: { contains: timer }
        sdp: { speech: present, floor: present }
        proves: answer
  - { never: INVITE, at: [alice, dave, outsider], proves: invite }
