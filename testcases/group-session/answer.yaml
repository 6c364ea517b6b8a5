id: group-session/answer
purpose: The 200 to a member who starts a call, and to one who joins it, has the form of a focus.
needs: [controlling-role, "${feature}"]
matrix:
  kind:
    prearranged:
      { group: fire, feature: late-entry, requirement: 24.379/6.3.3.2.3/options, tags: [tdialog, norefersub, explicitsub, nosub] }
    chat: { group: ops, feature: chat-group, requirement: 24.379/10.1.2.4.1.1/answer, tags: [tdialog] }
given:
  - { use: affiliate, with: { group: "${group}", users: [alice, bob, carol] } }
steps:
  - { send: INVITE, from: alice, to: "${group}" }
  - if: ${kind} == prearranged
    any_order:
      - { expect: INVITE, at: bob, reply: 200 }
      - { expect: INVITE, at: carol, reply: 480 }
  - expect: 200
    at: alice
    headers: &focus
      Contact: { params: { isfocus: present, +g.3gpp.mcptt: present, +g.3gpp.icsi-ref: { contains: "urn:urn-7:3gpp-service.ims.icsi.mcptt" } } }
      Require: { contains: timer }
      Supported: { contains: "${tags}" }
    proves: ${requirement}
  - { send: INVITE, from: carol, to: "${group}" }
  - { expect: 200, at: carol, headers: *focus, proves: "${requirement}" }
