id: subscribers/not-allowed
purpose: A participant whom the group does not allow it cannot subscribe to the conference events.
needs: [controlling-role, conference-events]
given:
  - { use: watched-call, with: { user: bob, joined: [bob, carol] } }
steps:
  - { expect: 403, at: bob, to: SUBSCRIBE, warning: 138, proves: 24.379/10.1.3.4/not-allowed }
