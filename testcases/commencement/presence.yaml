id: commencement/presence
purpose: A required member who is present need not acknowledge; one who is absent must.
clause: 22.179/6.2.1.1
needs: [controlling-role, acknowledged-setup, required-members, presence]
matrix:
  bob-is: { present: { present: true }, absent: { present: false } }
given:
  - { lmr: configure, group: fire, settings: { required: [bob], presence-counts: true } }
  - { lmr: presence, user: bob, present: "${present}" }
  - { use: affiliate, with: { group: fire, users: [alice, bob, carol] } }
  - { use: waiting-call, with: { group: fire }, if: "${present}" }
  - { use: waiting-call, with: { group: fire, invited: [] }, unless: "${present}" }
steps:
  - { use: call-proceeds, with: { proves: 22.179/6.2.1.1/presence }, if: "${present}" }
  # A member who is known to be absent need not be invited. The call may then be given up, but must not proceed.
  - unless: ${present}
    one_of:
      - - { expect: INVITE, at: bob, reply: 183 }
        - { use: waits-for-bob, with: { proves: 22.179/6.2.1.1/presence } }
    otherwise:
      - { use: call-is-held, with: { answer: 2xx, proves: 22.179/6.2.1.1/presence } }
