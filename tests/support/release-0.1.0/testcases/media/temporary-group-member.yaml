id: media/temporary-group/member
purpose: A member who answers the call of a regrouped group hears it, and can talk in it.
needs: [non-controlling-role, floor-control]
if: ${north.invite-policy} == affiliated
given:
  - { use: temporary-group-call, with: { joined: [bob] } }
steps:
  - { use: talk-in-turn, with: { first: alice, second: bob, proves: 24.883/110.1.1.5.5/member-answers } }
  - { hear: bob, at: incident, call: onward, proves: 24.883/110.1.1.5.5/member-answers }
