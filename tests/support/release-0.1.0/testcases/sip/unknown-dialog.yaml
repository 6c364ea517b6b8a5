id: sip/unknown-dialog
purpose: A BYE with the right Call-ID and a wrong tag is refused, and the call goes on.
needs: [controlling-role]
given:
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
steps:
  - { send: BYE, from: alice, stray: true }
  - { expect: 481, at: alice, proves: RFC3261/12.2.2/unknown-dialog }
  - { never: BYE, proves: RFC3261/12.2.2/unknown-dialog }
  - { send: BYE, from: alice }
  - { expect: 200, at: alice, proves: RFC3261/12.2.2/unknown-dialog }
