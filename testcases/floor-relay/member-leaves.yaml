id: floor-relay/member-leaves
purpose: A ${who} who has left a relayed call gets nothing more, and nothing that he sends goes on.
clause: 29.380/6.5.5.5.3
needs: [non-controlling-role, floor-control]
if: ${north.invite-policy} == affiliated
matrix:
  who: [listener, talker]
given:
  - { use: relayed-call, with: { joined: [bob, carol] } }
  - if: ${who} == talker
    steps:
      - { use: relayed-grant, with: { user: bob } }
      - { talk: bob }
      - { hear: bob, at: incident, call: onward }
steps:
  - { use: hang-up, with: { users: bob } }
  - { wait: "${timers.tolerance}", as: left }
  - { send: Floor Request, from: bob }
  - { talk: bob }
  - any_order:
      - { never: Floor Request, at: incident, call: onward, proves: member-leaves }
      - { hear: nobody, at: incident, call: onward, proves: member-leaves }
      - { hear: nobody, at: alice, proves: member-leaves }
  - { send: Floor Idle, from: incident, call: onward }
  - { send: Floor Taken, from: incident, call: onward, fields: { granted-party: "${dispatcher.id}" } }
  - { talk: dispatcher }
  - { hear: dispatcher, at: alice }
  - { never: floor, at: bob, since: left, proves: member-leaves }
  - { never: RTP, at: bob, since: left, proves: member-leaves }
