id: temporary-group/refused-onward
purpose: When the temporary group's controlling function refuses, the IWF controls the call and invites its own members.
clause: 24.883/110.1.1.5.5
needs: [non-controlling-role, controlling-role]
if: ${north.invite-policy} == affiliated
matrix:
  status: [403, 500]
given:
  - { use: affiliate, with: { group: north, users: [alice, bob, carol] } }
steps:
  - { send: INVITE, from: alice, to: north }
  - { use: onward-invite, with: { reply: "${status}", acknowledged: 24.883/110.1.1.5.5/refused-1 } }
  - { expect: INVITE, at: [bob, carol], reply: 200, proves: refused-2 }
  # The text gives the caller no answer here. That of the controlling role is taken, with or without warning 148.
  - { expect: 200, at: alice, sdp: { speech: present }, proves: refused-2 }
  - { never: INVITE, at: [dave, outsider], proves: refused-2 }
  - if: claims floor-control
    steps:
      - { use: floor-is-ready, with: { members: [alice, bob] } }
      - { use: take-floor, with: { user: alice, proves: 24.883/110.1.1.5.5/refused-2 } }
      - { hear: alice, at: bob, proves: refused-2 }
