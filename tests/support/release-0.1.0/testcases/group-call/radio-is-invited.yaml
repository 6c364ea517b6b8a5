id: group-call/radio-is-invited
purpose: A radio joins the call of a group in the MCPTT system when it is invited, and leaves when that ends.
clause: 24.379/10.1.1.3
needs: [participating-role]
if: ${radio.acknowledges} == automatic
given:
  - { use: affiliate-radio, with: { group: police, user: radio } }
steps:
  - { send: INVITE, from: alice, to: radio, group: police, headers: { Answer-Mode: Auto } }
  - { expect: 200, at: alice, sdp: { speech: present, floor: present }, proves: terminate }
  - { observe: call, user: radio, is: active, proves: terminate }
  - { send: BYE, from: alice }
  - { expect: 200, at: alice, proves: terminate }
  - { observe: call, user: radio, is: idle, proves: terminate }
