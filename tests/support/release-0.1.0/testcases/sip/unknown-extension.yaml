id: sip/unknown-extension
purpose: A call that requires an extension which no standard defines is refused, and the refusal names it.
needs: [controlling-role]
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob] } }
steps:
  - { send: INVITE, from: alice, to: fire, headers: { Require: iwftest-unknown } }
  - { expect: 420, at: alice, headers: { Unsupported: iwftest-unknown }, proves: RFC3261/8.2.2.3/unknown-extension }
