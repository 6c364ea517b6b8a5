id: emergency/after-refusal
purpose: A refused emergency call leaves the group as it was, so the same user's ordinary call is an ordinary one.
needs: [controlling-role, emergency-call]
given:
  - { use: affiliate, with: { group: fire, users: [bob, carol] } }
  - { use: cancel-afterwards, with: { group: fire, user: carol } }
  - { send: INVITE, from: carol, to: fire, info: { emergency-ind: true, alert-ind: false } }
  - { expect: 403, at: carol }
steps:
  - { use: new-group-call, with: { group: fire, caller: carol, joined: [bob], proves: 24.379/6.3.3.1/emergency-refused } }
