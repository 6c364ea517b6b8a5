id: constituent/onward
purpose: A member's call goes on to the temporary group, which is not told of required members where there are none.
clause: 24.379/6.3.4.1.4
needs: [non-controlling-role]
given:
  - { use: affiliate, with: { group: north, users: [alice] } }
steps:
  - { send: INVITE, from: alice, to: north }
  - expect: INVITE
    where: { info: { mcptt-request-uri: { not: { one_of: "${north.members.id}" } } } }
    proves: [invite, focus]
    checks: { info: { required: { not: true } }, proves: required }
    reply: 200
  - { expect: 200, at: alice }
