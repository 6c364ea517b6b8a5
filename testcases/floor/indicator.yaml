id: floor/indicator
purpose: In an ${call} call, the server's floor messages say what kind of call it is.
clause: 29.380/6.3.4.4.2
needs: [controlling-role, floor-control, "${feature}"]
matrix:
  call:
    emergency: { feature: emergency-call, raised: { emergency-ind: true, alert-ind: false } }
    imminent-peril: { feature: imminent-peril, raised: { imminentperil-ind: true } }
given:
  - { use: cancel-afterwards, with: { group: fire, user: alice }, if: "${call} == emergency" }
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob], info: "${raised}" } }
  - { use: end-peril-afterwards, with: { group: fire }, if: "${call} == imminent-peril" }
  - { use: floor-is-ready, with: { members: [alice, bob] } }
steps:
  - { send: Floor Request, from: alice }
  - { expect: Floor Granted, at: alice, fields: &bit { indicator: { contains: "${call}" } }, proves: indicator }
  - { talk: alice }
  - { expect: Floor Taken, at: bob, fields: *bit, proves: indicator }
  - { talk: bob, as: intrusion }
  - { expect: Floor Revoke, at: bob, since: intrusion, fields: *bit, proves: 29.380/6.3.4.5.2/revoke-indicator }
  - { send: Floor Release, from: bob }
  - { expect: Floor Taken, at: bob }
  - { send: Floor Release, from: alice }
  - { expect: Floor Idle, at: bob, fields: *bit, proves: 29.380/6.3.4.3.2/idle-indicator }
  - if: ${call} == imminent-peril
    steps:
      - { send: re-INVITE, from: alice, info: { imminentperil-ind: false } }
      - { expect: re-INVITE, at: bob, reply: 200 }
      - { expect: 200, at: alice }
