id: temporary-group/accepted
purpose: A call to a regrouped group joins the temporary group's call; the caller is told so, and the members are invited.
clause: 24.883/110.1.1.5.5
needs: [non-controlling-role]
given:
  - { use: affiliate, with: { group: north, users: [alice, bob, carol] } }
steps:
  - { send: INVITE, from: alice, to: north }
  - use: onward-invite
    with: { reply: 200, proves: [24.883/110.1.1.5.5/8, 24.883/110.1.1.5.5/note-1], acknowledged: 24.883/110.1.1.5.5/ok-1 }
  - any_order:
      - expect: 200
        at: alice
        sdp: { codecs: { contains: AMR-WB }, floor: present }
        proves: ok-2a
        checks:
          - { headers: { P-Asserted-Identity: "${north.controlling}" }, proves: ok-2b }
          - { warning: 148, proves: ok-2c }
      - if: ${north.invite-policy} == affiliated
        steps:
          - expect: INVITE
            at: [bob, carol]
            uri: ${each.participating}
            headers: { Contact: { params: { isfocus: present } } }
            info: { mcptt-calling-group-id: { one_of: ["${north.id}", "${incident.id}"] } }
            sdp: { speech: present }
            reply: 200
            proves: ok-5
          - { expect: ACK, at: [bob, carol], proves: member-answers }
  - any_order:
      - { never: INVITE, at: [alice, dave, outsider], proves: ok-5 }
      - { never: INVITE, at: [bob, carol], proves: ok-5 }
