id: temporary-group/member-refuses
purpose: One member's refusal is acknowledged, and the call goes on for the others.
clause: 24.883/110.1.1.5.5
needs: [non-controlling-role]
if: ${north.invite-policy} == affiliated
given:
  - { use: affiliate, with: { group: north, users: [carol] } }
  - { use: temporary-group-call, with: { joined: [bob] } }
  - { expect: INVITE, at: carol }
steps:
  - { send: 486, from: carol }
  - { expect: ACK, at: carol, proves: member-refuses }
  - { never: BYE, proves: member-refuses }
