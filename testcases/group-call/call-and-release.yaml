id: group-call/call-and-release
purpose: A group call from start to end. It never waits for silence, so it suits `load`, and leaves to
  `group-call/prearranged` the check that nobody else is invited.
clause: 24.379/10.1.1.4
needs: [controlling-role]
if: second-last-leaves in ${fire.ends-when}
given:
  - { use: no-radio-stays, with: { group: fire } }
  - { use: affiliate, with: { group: fire, users: [alice, bob] } }
steps:
  - { send: INVITE, from: alice, to: fire }
  - any_order:
      - { use: member-invite, with: { group: fire, caller: alice, members: [bob], proves: 24.379/10.1.1.4/invite } }
      - { use: others-decline, with: { group: fire, caller: alice, joined: [bob] } }
      - { expect: 200, at: alice, sdp: { speech: present, floor: present }, proves: answer }
  - { send: BYE, from: alice }
  - { expect: 200, at: alice }
  - { expect: BYE, at: bob, as: release }
