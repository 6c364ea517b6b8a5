id: media/radio-is-held/member
purpose: A radio hears nothing of a group call that waits for a required member, and hears the caller once he has answered.
clause: 22.179/6.2.1.1
needs: [controlling-role, acknowledged-setup, required-members, floor-control]
unless: ["radio not in ${wait-forever.members}", "${features.administration} == false"]
given:
  - { use: radio-in-group, with: { group: wait-forever } }
  - { use: affiliate, with: { group: wait-forever, users: [alice, bob, carol] } }
  - { use: waiting-call, with: { group: wait-forever } }
  - { use: radio-acknowledges, with: { user: radio } }
  - { expect: ACK, at: carol }
steps:
  # Her request may be denied, queued or granted.
  - { send: Floor Request, from: carol }
  - { talk: carol }
  - { hear: nobody, at: radio, proves: specific-users }
  - { send: Floor Release, from: carol }
  - { send: 200, from: bob }
  - { expect: 200, at: alice, proves: specific-users, if: claims held-answer }
  - { expect: ACK, at: bob }
  - { use: take-floor, with: { user: alice, proves: 22.179/6.2.1.1/specific-users } }
  - { hear: alice, at: radio, proves: specific-users }
