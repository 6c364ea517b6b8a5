id: commencement/missing-members
purpose: A radio whose call goes on without an affiliated member is told so, and should be told who.
clause: 22.179/6.2.1.1
needs: [controlling-role, call-notices]
given:
  - { use: affiliate-radio, with: { group: fire, user: radio } }
  - { use: affiliate, with: { group: fire, users: [bob, carol] } }
steps:
  - { lmr: call, user: radio, to: fire, acknowledged: false }
  - any_order:
      - { expect: INVITE, at: bob, reply: 480 }
      - { expect: INVITE, at: carol, reply: 200 }
  - { observe: notices, user: radio, is: { contains: members-missing }, proves: missing-members }
  - { observe: missing-members, user: radio, is: { contains: bob, not: carol }, severity: warning, optional: true }
