id: group-priority/no-indicator
purpose: A request with the priority of ${state} and without its indicator is refused.
needs: [controlling-role, "${feature}", "${group-feature}"]
matrix:
  kind:
    emergency: { state: an emergency, feature: emergency-call, value: "${priority.emergency}" }
    imminent-peril: { state: imminent peril, feature: imminent-peril, value: "${priority.imminent-peril}" }
  in: { prearranged: { group: fire, group-feature: ~ }, chat: { group: ops, group-feature: chat-group } }
if: ${value} != ${priority.normal}
given:
  - { use: affiliate, with: { group: "${group}", users: [alice, bob] } }
steps:
  - { send: INVITE, from: alice, to: "${group}", headers: { Resource-Priority: "${value}" } }
  - { use: turned-away, with: { user: alice, status: 403, proves: &row 24.379/10.1.1.4.2/priority-without-indicator } }
  - { use: running-call, with: { group: "${group}", caller: alice, joined: [bob] } }
  - { send: re-INVITE, from: alice, headers: { Resource-Priority: "${value}" } }
  - { expect: 403, at: alice, proves: *row }
