id: temporary-group/not-authorised
purpose: A member who may not start the call is refused, and nothing goes onward.
clause: 24.883/110.1.1.5.5
needs: [non-controlling-role, affiliation]
given:
  - { use: affiliate, with: { group: north, users: [dave, bob] } }
steps:
  - { send: INVITE, from: dave, to: north }
  - { expect: 403, at: dave, warning: 119, proves: "7" }
  - { never: INVITE, proves: "7" }
