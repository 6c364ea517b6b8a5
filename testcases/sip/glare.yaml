id: sip/glare
purpose: A re-INVITE that crosses the one for ${by}'s emergency gets 491, and the device's own goes on.
clause: RFC3261/14.2
needs: ["${role}", emergency-call]
matrix:
  by:
    alice: { role: controlling-role, far: bob }
    radio: { role: participating-role, far: police }
given:
  - if: ${by} == alice
    steps:
      - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
      - { use: cancel-afterwards, with: { group: fire, user: alice } }
      - { send: re-INVITE, from: alice, info: { emergency-ind: true, alert-ind: false } }
  - if: ${by} == radio
    steps:
      - { use: radio-calls-mcptt-group, with: { group: police } }
      - { use: radio-is-calmed-afterwards, with: { group: police, emergency: false } }
      - { lmr: upgrade, user: radio, emergency: true }
  # Any re-INVITE will do, a session refresh too.
  - { expect: re-INVITE, at: "${far}", reply: later }
steps:
  - { send: re-INVITE, from: "${far}" }
  - { expect: 491, at: "${far}", proves: glare }
  - { send: 200, from: "${far}" }
  - { expect: ACK, at: "${far}", proves: glare }
  - { expect: re-INVITE, at: "${far}", reply: 200, optional: true }
  - { never: BYE, at: "${far}", for: "${timers.quiet} * 0.25", proves: glare }
