# A participant begins an emergency or imminent peril. All who are told of it have been told when this ends.
fragment: raise-priority
params: [group, user, kind, joined]
defaults: { outside: [] }
steps:
  - { use: end-priority-afterwards, with: { group: "${group}", user: "${user}", kind: "${kind}" } }
  - { send: re-INVITE, from: "${user}", info: { emergency-ind: true, alert-ind: false }, as: raising, if: "${kind} == emergency" }
  - { send: re-INVITE, from: "${user}", info: { imminentperil-ind: true }, as: raising, if: "${kind} == imminent-peril" }
  - any_order:
      - { expect: 200, at: "${user}", as: raised }
      - { expect: re-INVITE, at: "${joined}", where: { info: { emergency-ind: true } }, if: "${kind} == emergency" }
      - { expect: re-INVITE, at: "${joined}", where: { info: { imminentperil-ind: true } }, if: "${kind} == imminent-peril" }
      - { expect: MESSAGE, at: "${outside}", if: "${group.kind} == prearranged" }
      # Whether they are called in, as they should be, is for another case to judge.
      - if: ${group.kind} == chat
        for_each: ${outside}
        one_of:
          - { expect: INVITE, at: "${each}", reply: 480 }
          - { expect: MESSAGE, at: "${each}" }
  - { expect: ACK, at: "${joined}" }
