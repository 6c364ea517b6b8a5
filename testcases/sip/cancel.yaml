id: sip/cancel
purpose: A call that is cancelled while it waits is ended for the caller and for the members.
needs: [controlling-role, acknowledged-setup, held-answer]
given:
  - if: claims required-members
    steps:
      - { use: affiliate, with: { group: wait-forever, users: [alice, bob] } }
      - { send: INVITE, from: alice, to: wait-forever }
  - unless: claims required-members
    steps:
      - { use: affiliate, with: { group: quorum, users: [alice, bob, carol] } }
      - { send: INVITE, from: alice, to: quorum }
  - { expect: INVITE, at: bob, reply: 183 }
steps:
  - { send: CANCEL, from: alice }
  - any_order:
      - { expect: 200, at: alice, to: CANCEL, proves: RFC3261/9.2/cancel }
      - { expect: 487, at: alice, to: INVITE, proves: RFC3261/9.2/cancel }
      # RFC 3261 15 lets a caller end an early dialog with BYE.
      - { expect: [CANCEL, BYE], at: bob, proves: RFC3261/9.2/cancel }
