id: admission/attendance
purpose: A call starts only when enough members are affiliated, and each whose affiliation the group demands.
clause: 24.379/10.1.1.4.2
needs: [controlling-role, attendance-rules, affiliation]
matrix:
  lack:
    too-few: { present: [alice, bob], missing: carol, invited: [bob, carol] }
    demanded-member: { present: [alice, carol, dispatcher], missing: bob, invited: [bob, carol, dispatcher] }
given:
  - { use: not-affiliated, with: { group: muster, user: "${missing}" } }
  - { use: affiliate, with: { group: muster, users: "${present}" } }
steps:
  - { send: INVITE, from: alice, to: muster }
  - { use: turned-away, with: { user: alice, status: 480, warning: 112, proves: 24.379/10.1.1.4.2/too-few-affiliated } }
  - { use: affiliate, with: { group: muster, users: "${missing}" } }
  - { send: INVITE, from: alice, to: muster }
  - { expect: INVITE, at: "${invited}", reply: 200, proves: too-few-affiliated }
  - { expect: 200, at: alice, proves: too-few-affiliated }
