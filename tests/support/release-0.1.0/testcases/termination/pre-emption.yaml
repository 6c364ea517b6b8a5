id: termination/pre-emption
purpose: A pre-empted radio is told why, and either the call ends or the talker is told.
needs: [controlling-role, pre-emption, floor-control]
given:
  - { for_each: [radio, radio-2], use: affiliate-radio, with: { group: fire, user: "${each}" } }
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
  - { observe: call, user: radio-2, is: active }
  - { lmr: press, user: radio }
  - { observe: floor, user: radio, is: talking }
steps:
  - { lmr: pre-empt, user: radio-2 }
  - { observe: notices, user: radio-2, is: { contains: pre-empted }, proves: 22.179/R-6.2.4-002 }
  - one_of:
      - - { expect: BYE, at: alice, proves: 22.179/R-6.2.4-001 }
        - { expect: BYE, at: bob, proves: 22.179/R-6.2.4-001 }
    otherwise:
      - { observe: notices, user: radio, is: { contains: listener-pre-empted }, proves: 22.179/R-6.2.4-001 }
