id: commencement/setup-notice
purpose: An affiliated radio tells its user that a call is set up; one that is not affiliated does not.
clause: 22.179/6.2.1.1
needs: [controlling-role, call-notices]
unless: radio-2 in ${fire.affiliated}
given:
  - { use: affiliate-radio, with: { group: fire, user: radio } }
  - { observe: notices, user: radio, is: { not: call-set-up } }
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
steps:
  - { observe: notices, user: radio, is: { contains: call-set-up }, proves: setup-notice }
  - { observe: notices, user: radio-2, is: { not: call-set-up }, for: 0s, proves: setup-notice }
