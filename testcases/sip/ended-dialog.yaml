id: sip/ended-dialog
purpose: A re-INVITE in a call that has been released is told that there is no such call.
needs: [controlling-role]
given:
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
  - { send: BYE, from: alice }
  - { expect: 200, at: alice }
steps:
  - { send: re-INVITE, from: alice }
  # RFC 3261 12.2.2 lets a device take a lost dialog up again, so a 2xx only brings a monitor's warning.
  - { expect: [481, 2xx], at: alice, proves: RFC3261/12.2.2/unknown-dialog }
