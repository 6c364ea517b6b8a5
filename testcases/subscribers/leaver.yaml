id: subscribers/leaver
purpose: A subscriber to a call's conference events is told when a participant has left.
clause: 24.379/10.1.3.4
needs: [controlling-role, conference-events]
given:
  - { use: watched-call, with: { user: alice, joined: [bob, carol] } }
  - { expect: 2xx, at: alice, to: SUBSCRIBE }
  - expect: NOTIFY
    at: alice
    where: { xml: { type: &conference application/conference-info+xml, paths: { conference-info/users/user/@entity: { contains: ["${bob.id}", "${carol.id}"] } } } }
steps:
  - { use: hang-up, with: { users: [carol] } }
  # RFC 4575 lets a document keep one who has left, with that status.
  - one_of:
      - expect: NOTIFY
        at: alice
        where: { xml: { type: *conference, paths: { conference-info/users/user/endpoint/status: { contains: disconnected } } } }
        proves: leaver
      - expect: NOTIFY
        at: alice
        where: { xml: { type: *conference, paths: { conference-info/users/user/@entity: { not: "${carol.id}" } } } }
        xml: { type: *conference, paths: { conference-info/users/user/@entity: { contains: ["${alice.id}", "${bob.id}"] } } }
        proves: leaver
