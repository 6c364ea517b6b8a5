id: commencement/convert
purpose: A radio whose call waits for a required member can let it proceed without them.
clause: 22.179/6.2.1.1
needs: [controlling-role, acknowledged-setup, required-members, held-answer, conversion]
given:
  - { lmr: configure, group: fire, settings: { required: [bob], acknowledgement-timeout: unlimited } }
  - { use: affiliate-radio, with: { group: fire, user: radio } }
  - { use: affiliate, with: { group: fire, users: [bob, carol] } }
  - { lmr: call, user: radio, to: fire }
  - any_order:
      - { expect: INVITE, at: bob, reply: 183 }
      - { expect: INVITE, at: carol, reply: 200 }
  - { observe: call, user: radio, is: { one_of: [calling, ringing-back] }, for: "${timers.quiet}" }
steps:
  - { lmr: convert, user: radio, proves: convert }
  - { observe: call, user: radio, is: active, proves: convert }
  - { never: BYE, at: carol, proves: convert }
