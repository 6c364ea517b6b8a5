id: admission/group
purpose: A call to an unknown group, or by someone who is no member, is refused with the reason.
needs: [controlling-role, "${feature}"]
matrix:
  reason:
    unknown: { feature: ~, group: fire, user: alice, named: "sip:no-such-group@${domains.iwf}", status: 404, numbers: [113, 163] }
    not-a-member: { feature: ~, group: fire, user: outsider, named: ~, status: 403, numbers: [116] }
    not-a-chat-member: { feature: chat-group, group: ops, user: outsider, named: ~, status: 403, numbers: [116] }
given:
  - { use: affiliate, with: { group: "${group}", users: [alice, bob] } }
steps:
  - { send: INVITE, from: "${user}", to: "${group}", info: { mcptt-request-uri: "${named}" } }
  - use: turned-away
    with: { user: "${user}", status: "${status}", warning: { one_of: "${numbers}" }, proves: 24.379/6.3.5.2/group-checks }
