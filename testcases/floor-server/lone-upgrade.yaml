id: floor-server/lone-upgrade
purpose: The only member in a chat call is denied the floor that her emergency upgrade asks for.
clause: 29.380/6.3.4.3.3
needs: [controlling-role, floor-control, chat-group, emergency-call]
given:
  - { use: affiliate, with: { group: ops, users: alice } }
  - { use: cancel-afterwards, with: { group: ops, user: alice } }
  - { send: INVITE, from: alice, to: ops }
  - { expect: 200, at: alice }
  - { use: floor-is-ready, with: { members: alice } }
steps:
  - send: re-INVITE
    from: alice
    info: { emergency-ind: true, alert-ind: false }
    sdp: { floor-params: "mc_queueing;mc_priority=${alice.floor-priority};mc_implicit_request" }
    as: upgrade
  - { expect: 200, at: alice }
  - { expect: Floor Deny, at: alice, since: upgrade, fields: { cause: 3 }, proves: deny-alone }
