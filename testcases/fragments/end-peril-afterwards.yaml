# Ends the group's imminent peril in the clean-up, should the case stop before it has done so itself. That takes a call,
# so alice and bob must be affiliated before this is used.
fragment: end-peril-afterwards
params: [group]
steps:
  - undo:
      # An ordinary call, so that a refused one does not begin a new imminent peril.
      - { send: INVITE, from: alice, to: "${group}" }
      - { expect: INVITE, at: bob, reply: 200, optional: true, within: "${timers.message}", if: "${group.kind} == prearranged" }
      - one_of:
          - - { expect: 200, at: alice }
            - { send: re-INVITE, from: alice, info: { imminentperil-ind: false } }
            - { expect: final, at: alice }
          - { expect: [4xx, 5xx, 6xx], at: alice }
