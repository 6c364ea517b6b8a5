id: admission/stranger-joins
purpose: A running call is closed to a member who is not affiliated, and to someone who is no member.
needs: [controlling-role, late-entry]
given:
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
steps:
  - { send: INVITE, from: dave, to: fire }
  - { expect: 403, at: dave, warning: 120, proves: 24.379/10.1.1.4/admission }
  - { send: INVITE, from: outsider, to: fire }
  - { expect: 403, at: outsider, warning: 116, proves: 24.379/6.3.5.2/group-checks }
  - { never: BYE, proves: 24.379/10.1.1.4/admission }
