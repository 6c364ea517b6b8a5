id: floor-relay/merge
purpose: When the temporary group takes a running call in, its talker talks on, and the IWF relays requests from then on.
clause: 29.380/6.3.4.6.3
needs: [non-controlling-role, floor-control, controlling-role, regrouping-in-call]
if: ${north.invite-policy} == affiliated
given:
  - { floor: incident, automatic: false }
  - { use: affiliate, with: { group: north, users: [alice, bob] } }
  # The temporary group refuses at first, so that the IWF controls the call.
  - { send: INVITE, from: alice, to: north }
  - { use: onward-invite, with: { reply: 403 } }
  - { expect: INVITE, at: bob, reply: 200 }
  - { expect: 200, at: alice }
  - { use: floor-is-ready, with: { members: [alice, bob] } }
  - { use: take-floor, with: { user: alice } }
  - { hear: alice, at: bob }
steps:
  - send: INVITE
    from: dispatcher
    to: north
    group: incident
    call: merged
    headers: { Recv-Info: g.3gpp.mcptt-floor-request }
  - { expect: 200, at: dispatcher, proves: merge }
  - { hear: alice, at: incident, call: merged, proves: merge }
  - { never: [Floor Revoke, Floor Idle], at: alice, proves: merge }
  - { hear: alice, at: bob, proves: merge }
  - { send: Floor Release, from: alice }
  - { expect: Floor Release, at: incident, call: merged, fields: { track-references: present }, proves: merge }
  - { send: Floor Idle, from: incident, call: merged }
  - { send: Floor Request, from: bob }
  - { expect: Floor Request, at: incident, call: merged, fields: { track-references: present }, proves: merge }
  - { never: Floor Granted, at: bob, proves: merge }
