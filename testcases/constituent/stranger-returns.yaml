id: constituent/stranger-returns
purpose: A member who is not affiliated cannot enter the temporary group's call by the IWF's session identity.
clause: 24.379/10.1.1.5.3
needs: [non-controlling-role, affiliation, rejoin]
if: ${north.invite-policy} == affiliated
unless: dave in ${north.affiliated}
given:
  - { use: affiliate, with: { group: north, users: [bob] } }
  - use: temporary-group-calls
  - { expect: INVITE, at: bob, capture: { session: { address: Contact } }, reply: 200 }
  - { expect: 200, at: dispatcher }
steps:
  - { send: INVITE, from: dave, to: north, uri: "${session}" }
  - { expect: 403, at: dave, warning: 120, proves: rejoin-refused }
