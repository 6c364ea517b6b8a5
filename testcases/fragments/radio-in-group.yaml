# Affiliates a radio to a group that has none as provisioned. Unless the profile lists it there, it is added first.
fragment: radio-in-group
params: [group]
steps:
  - if: radio not in ${group.members}
    lmr: configure
    group: ${group}
    settings: { members: [dispatcher, alice, bob, carol, radio] }
  - { use: affiliate-radio, with: { group: "${group}", user: radio } }
