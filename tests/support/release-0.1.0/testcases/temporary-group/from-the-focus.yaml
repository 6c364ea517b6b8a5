id: temporary-group/from-the-focus
purpose: An INVITE with isfocus comes from the temporary group's controlling function, so none goes back to it.
clause: 24.883/110.1.1.5.5
needs: [non-controlling-role]
if: ${north.invite-policy} == affiliated
given:
  - { use: affiliate, with: { group: north, users: [bob] } }
steps:
  - { send: INVITE, from: dispatcher, to: north, group: incident }
  - any_order:
      - { expect: INVITE, at: bob, reply: 200, proves: note-1 }
      - { never: INVITE, at: incident, proves: note-1 }
  - { expect: 200, at: dispatcher }
