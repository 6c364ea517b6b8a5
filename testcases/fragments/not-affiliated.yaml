# Takes away an affiliation that an earlier case may have left, and any that this case makes.
fragment: not-affiliated
params: [group, user]
steps:
  - { use: leave-afterwards, with: { group: "${group}", user: "${user}" } }
  - if: claims affiliation
    steps:
      - { use: publish, with: { group: "${group}", user: "${user}", expires: 0 } }
      - { expect: 200, at: "${user}" }
