id: floor-relay/multi-talker
purpose: Floor Release Multi Talker from the server reaches no member, and the talker keeps the floor.
clause: 29.380/6.5.4.17
needs: [non-controlling-role, floor-control]
if: ${north.invite-policy} == affiliated
given:
  - { use: relayed-call, with: { joined: bob } }
  - { use: relayed-grant, with: { user: alice } }
  - { talk: alice }
  - { hear: alice, at: incident, call: onward }
steps:
  - { send: Floor Release Multi Talker, from: incident, call: onward, fields: { user: "${alice.id}" }, as: first }
  - { send: Floor Release Multi Talker, from: incident, call: onward, to: relayed-request, fields: { user: "${alice.id}" } }
  - { never: [Floor Release Multi Talker, Floor Idle, Floor Revoke], at: [alice, bob], since: first, proves: multi-talker-ignored }
  - { hear: alice, at: incident, call: onward, proves: multi-talker-ignored }
