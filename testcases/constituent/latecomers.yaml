id: constituent/latecomers
purpose: During the temporary group's call a new member is invited, and one who has left comes back by the session identity.
clause: 24.379/10.1.1.5.3
needs: [non-controlling-role, affiliation, late-entry, rejoin]
if: ${north.invite-policy} == affiliated
unless: carol in ${north.affiliated}
matrix:
  begun-by: [member, temporary-group]
given:
  - { use: affiliate, with: { group: north, users: [alice, bob] } }
  - if: ${begun-by} == member
    steps:
      - { send: INVITE, from: alice, to: north }
      - { use: onward-invite, with: { reply: 200 } }
      - { expect: 200, at: alice }
  - if: ${begun-by} == temporary-group
    steps:
      - use: temporary-group-calls
      - { expect: INVITE, at: alice, reply: 200 }
  - { expect: INVITE, at: bob, capture: { session: { address: Contact } }, reply: 200 }
  - { expect: ACK, at: bob }
  - { expect: 200, at: dispatcher, if: "${begun-by} == temporary-group" }
steps:
  - { use: affiliate, with: { group: north, users: [carol] } }
  - expect: INVITE
    at: carol
    reply: 200
    proves: late-entry
    checks:
      if: ${north.called-as} == temporary-group
      info: { mcptt-calling-group-id: "${incident.id}", associated-group-id: "${north.id}" }
      proves: late-entry
  - { use: hang-up, with: { users: [bob] } }
  - { send: INVITE, from: bob, to: north, uri: "${session}" }
  - { expect: 200, at: bob, headers: { Contact: { params: { isfocus: present } } }, sdp: { speech: present }, proves: late-entry }
  - { never: [INVITE, BYE], for: "${timers.quiet} * 0.5", proves: late-entry }
