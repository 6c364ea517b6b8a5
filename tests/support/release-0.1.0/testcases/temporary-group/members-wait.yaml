id: temporary-group/members-wait
purpose: No member is invited before the temporary group's controlling function has answered.
clause: 24.883/110.1.1.5.5
needs: [non-controlling-role]
if: ${north.invite-policy} == affiliated
given:
  - { use: affiliate, with: { group: north, users: [alice, bob] } }
  - { send: INVITE, from: alice, to: north }
  - { expect: INVITE, at: incident }
steps:
  - { never: INVITE, at: bob, proves: ok-5 }
  - { send: 200, from: incident }
  - { expect: INVITE, at: bob, reply: 200, proves: ok-5 }
  - { expect: 200, at: alice }
