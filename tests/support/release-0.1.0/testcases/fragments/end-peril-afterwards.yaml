# Ends the group's imminent peril in the clean-up, since that state can outlast a call. It takes a call to do so, and
# alice and bob must be affiliated before this is used.
fragment: end-peril-afterwards
params: [group]
steps:
  - undo:
      - { send: INVITE, from: alice, to: "${group}", info: { imminentperil-ind: true } }
      - { expect: INVITE, at: bob, reply: 200, optional: true }
      - { expect: 200, at: alice }
      - { send: re-INVITE, from: alice, info: { imminentperil-ind: false } }
      - { expect: 200, at: alice }
