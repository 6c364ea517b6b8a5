id: group-call/radio-calls-again
purpose: After the MCPTT system has refused a radio's group call, and after it has ended one, the radio can call again.
clause: 24.379/10.1.1.3
needs: [participating-role]
given:
  - { use: affiliate-radio, with: { group: police, user: radio } }
  - { lmr: call, user: radio, to: police }
  - { expect: INVITE, at: police, reply: 403 }
  - { expect: ACK, at: police }
  - { observe: call, user: radio, is: idle, optional: true }
steps:
  - for_each: [after-refusal, after-release]
    steps:
      - { lmr: call, user: radio, to: police, proves: originate }
      - { expect: INVITE, at: police, reply: 200, proves: originate }
      - { expect: ACK, at: police, proves: originate }
      - { observe: call, user: radio, is: active, optional: true, proves: originate }
      - { use: hang-up, with: { users: police } }
      - { observe: call, user: radio, is: idle, optional: true, proves: terminate }
