id: admission/limit
purpose: A group with more members than places invites the required one and not all others, and the caller is told.
clause: 24.379/6.3.5.5
needs: [controlling-role, participant-limit, acknowledged-setup, required-members]
if: ${limited.max-participants} == 2
given:
  - { use: affiliate, with: { group: limited, users: [dispatcher, alice, bob, carol] } }
steps:
  - { send: INVITE, from: alice, to: limited }
  - { expect: INVITE, at: dispatcher, reply: 200, proves: participant-limit }
  - { expect: 200, at: alice, warning: 122, proves: participant-limit }
  # The text does not say whether the caller takes one of the places. Nobody refuses, for that would free one.
  - one_of:
      - - { expect: INVITE, at: bob, reply: 180 }
        - { never: INVITE, at: carol, proves: participant-limit }
      - - { expect: INVITE, at: carol, reply: 180 }
        - { never: INVITE, at: bob, proves: participant-limit }
    within: ${timers.quiet}
    otherwise: { wait: 0s }
