id: commencement/radio-acknowledges/automatic
purpose: An affiliated radio that is set to acknowledge a group call by itself does so.
clause: 22.179/6.2.1.1
needs: [participating-role]
if: ${radio.acknowledges} == automatic
given:
  - { use: affiliate-radio, with: { group: police, user: radio } }
steps:
  - { use: call-radio-in-group, with: { group: police, user: radio } }
  - { expect: 200, at: alice, proves: member-acknowledges }
  - { observe: call, user: radio, is: active, proves: member-acknowledges }
