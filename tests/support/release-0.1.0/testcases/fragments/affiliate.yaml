# Affiliates MCPTT users to a group of the IWF for this case, unless the profile says that they always are.
fragment: affiliate
params: [group, users]
steps:
  - for_each: ${users}
    if: claims affiliation
    unless: ${each} in ${group.affiliated}
    steps:
      - { use: leave-afterwards, with: { user: "${each}", group: "${group}" } }
      - { use: publish, with: { user: "${each}", group: "${group}" } }
      - { expect: 200, at: "${each}" }
