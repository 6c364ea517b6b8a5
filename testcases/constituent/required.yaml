id: constituent/required
purpose: The temporary group is told that the group has required members, and gets its 200 only when they have answered.
clause: 24.379/10.1.1.5.2.2
needs: [non-controlling-role, regrouped-required-members]
if: ${south.invite-policy} == affiliated
matrix:
  member: [answers, refuses]
given:
  - { use: affiliate, with: { group: south, users: [bob, carol] } }
steps:
  - { use: temporary-group-calls, with: { group: south, temporary: flood } }
  - expect: 183
    at: dispatcher
    where: { info: { required: true } }
    headers:
      P-Asserted-Identity: ${south.controlling}
      Supported: { contains: tdialog }
      Contact: { params: { +g.3gpp.mcptt: present, +g.3gpp.icsi-ref: present } }
    proves: required
  - { expect: INVITE, at: bob, reply: { status: 183, headers: { P-Answer-State: Unconfirmed } } }
  - expect: INVITE
    at: carol
    reply: 200
    checks:
      if: ${south.called-as} == temporary-group
      info: { mcptt-calling-group-id: "${flood.id}", associated-group-id: "${south.id}" }
      proves: 24.379/6.3.4.1.2/invite
  # After a refusal the device may wait on, or give up.
  - { send: 486, from: bob, if: "${member} == refuses" }
  - { never: 200, at: dispatcher, proves: required }
  - if: ${member} == answers
    steps:
      - { send: 200, from: bob }
      - { expect: 200, at: dispatcher, proves: required }
