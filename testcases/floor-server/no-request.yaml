id: floor-server/no-request
purpose: An INVITE without an implicit request gives no floor to a member who ${way}.
clause: 29.380/6.3.4.2.2
needs: [controlling-role, floor-control, "${feature}"]
matrix:
  way:
    starts: { feature: ~, group: fire }
    rejoins: { feature: late-entry, group: fire }
    chats: { feature: chat-group, group: ops }
given:
  - if: ${way} == starts
    use: group-call
    with: { group: fire, caller: alice, joined: [bob] }
  - if: ${way} == rejoins
    steps:
      - { use: floor-call, with: { caller: bob, joined: [alice, carol] } }
      - { use: hang-up, with: { users: alice } }
      - { send: INVITE, from: alice, to: fire, as: call-start }
      - { expect: 200, at: alice }
  - if: ${way} == chats
    for_each: [bob, alice]
    steps:
      - { use: affiliate, with: { group: ops, users: "${each}" } }
      - { send: INVITE, from: "${each}", to: ops, as: call-start }
      - { expect: 200, at: "${each}" }
steps:
  - { wait: "${timers.channel} + ${timers.quiet} * 0.5" }
  - for_each: [alice, bob]
    never: [Floor Granted, Floor Taken]
    at: ${each}
    since: call-start
    for: 0s
    proves: no-request-no-grant
  - { use: take-floor, with: { user: bob, proves: 29.380/6.3.4.2.2/no-request-no-grant } }
