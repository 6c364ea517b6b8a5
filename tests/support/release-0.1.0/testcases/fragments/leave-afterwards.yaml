# Takes back an affiliation in the clean-up, also one that the device made implicitly.
fragment: leave-afterwards
params: [user, group]
steps:
  - if: claims affiliation
    unless: ${user} in ${group.affiliated}
    undo:
      - { use: publish, with: { user: "${user}", group: "${group}", expires: 0 } }
      - { expect: final, at: "${user}" }
