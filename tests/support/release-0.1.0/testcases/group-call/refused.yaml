id: group-call/refused
purpose: A call that does not fit the group or the service is refused, and nobody is invited.
clause: 24.379/10.1.1.4
needs: [controlling-role, "${feature}"]
matrix:
  reason:
    no-feature-tags: { feature: ~, caller: alice, group: fire, tags: absent, type: ~, status: 403, numbers: ~ }
    chat-session: { feature: ~, caller: alice, group: fire, tags: ~, type: chat, status: 404, numbers: 117 }
    prearranged-session:
      { feature: chat-group, caller: alice, group: ops, tags: ~, type: prearranged, status: 404, numbers: 118 }
    not-affiliated: { feature: ~, caller: carol, group: fire, tags: ~, type: ~, status: 403, numbers: 120 }
unless: ["${reason} == not-affiliated", "carol in ${fire.affiliated}"]
given:
  - { use: affiliate, with: { group: "${group}", users: [alice, bob] } }
steps:
  - send: INVITE
    from: ${caller}
    to: ${group}
    headers: { Accept-Contact: "${tags}" }
    info: { session-type: "${type}" }
  - any_order:
      - { expect: "${status}", at: "${caller}", warning: "${numbers}", proves: admission }
      - { never: INVITE, proves: admission }
