# An ordinary call in a group of the IWF, of either kind. `outside` are affiliated, and are not in it.
fragment: running-call
params: [group, caller, joined]
defaults: { outside: [] }
steps:
  - if: ${group.kind} == prearranged
    use: group-call
    with: { group: "${group}", caller: "${caller}", joined: "${joined}", outside: "${outside}" }
  - if: ${group.kind} == chat
    steps:
      - { use: affiliate, with: { group: "${group}", users: "${caller}" } }
      - { use: affiliate, with: { group: "${group}", users: "${joined}" } }
      - { use: affiliate, with: { group: "${group}", users: "${outside}" } }
      - { send: INVITE, from: "${caller}", to: "${group}", as: call-start }
      - { expect: 200, at: "${caller}", as: call-answered }
      - for_each: ${joined}
        steps:
          - { send: INVITE, from: "${each}", to: "${group}" }
          - { expect: 200, at: "${each}" }
