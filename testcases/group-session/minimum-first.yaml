id: group-session/minimum-first
purpose: After the acknowledgement timeout a call still waits for its minimum number, and only then does it ${action}.
clause: 24.379/6.3.3.3
needs: [controlling-role, acknowledged-setup, required-members, held-answer, attendance-rules]
matrix:
  action: { proceed: { group: quorum-proceed, status: 200, number: 111 }, abandon: { group: quorum-abandon, status: 480, number: 112 } }
given:
  - { use: affiliate, with: { group: "${group}", users: [dispatcher, alice, bob, carol] } }
  - { use: waiting-call, with: { group: "${group}", invited: [bob, dispatcher] } }
steps:
  - { never: final, at: alice, for: "${group.acknowledgement-timeout} + ${timers.tolerance}", proves: minimum-first }
  - { send: 200, from: dispatcher }
  - { expect: "${status}", at: alice, warning: "${number}", proves: minimum-first }
