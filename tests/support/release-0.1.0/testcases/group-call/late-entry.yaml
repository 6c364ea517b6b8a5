id: group-call/late-entry
purpose: A member who affiliates during a call is invited to it.
clause: 24.379/10.1.1.4
needs: [controlling-role, late-entry, affiliation]
given:
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
  - { use: affiliate, with: { group: fire, users: [dave] } }
steps:
  - { expect: INVITE, at: dave, info: { mcptt-calling-group-id: "${fire.id}" }, reply: 200, proves: late-entry }
