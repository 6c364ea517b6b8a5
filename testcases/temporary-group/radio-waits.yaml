id: temporary-group/radio-waits
purpose: A radio of a regrouped group is called once the temporary group's controlling function has answered, and not before.
clause: 24.883/110.1.1.5.5
needs: [non-controlling-role]
if: ["${north.invite-policy} == affiliated", "radio in ${north.members}"]
given:
  - { use: affiliate-radio, with: { group: north, user: radio } }
  - { use: affiliate, with: { group: north, users: alice } }
  - { send: INVITE, from: alice, to: north }
  - { expect: INVITE, at: incident }
steps:
  - { observe: call, user: radio, is: idle, for: "${timers.quiet} + ${timers.channel}", proves: ok-5 }
  - { send: 200, from: incident }
  - { observe: call, user: radio, is: { one_of: [ringing, active] }, proves: ok-5 }
  - { use: radio-joins, with: { user: radio } }
  - { expect: 200, at: alice }
