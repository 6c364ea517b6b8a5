id: commencement/radio-needs-no-answer
purpose: A call with no condition on its start does not wait for an acknowledgement when the radio is the ${role}.
clause: 22.179/6.2.1.1
needs: [controlling-role, media-buffering]
matrix:
  role: [caller, member]
given:
  - { lmr: configure, user: radio, settings: { acknowledges: manual }, optional: true,
      if: ["${role} == member", "${radio.acknowledges} == automatic", claims administration] }
  - { use: affiliate-radio, with: { group: fire, user: radio } }
  - { use: affiliate, with: { group: fire, users: [alice, bob] } }
steps:
  - { lmr: call, user: radio, to: fire, if: "${role} == caller" }
  - { send: INVITE, from: alice, to: fire, if: "${role} == member" }
  - { expect: INVITE, at: bob, reply: { status: 183, headers: { P-Answer-State: Unconfirmed } } }
  - { observe: call, user: radio, is: active, proves: unacknowledged, if: "${role} == caller" }
  - { expect: 200, at: alice, proves: unacknowledged, if: "${role} == member" }
