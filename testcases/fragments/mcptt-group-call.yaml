# A call of alice's in the MCPTT system's group police, with one leg for each radio. Those in `others` share that leg
# where the device affiliates once for all.
fragment: mcptt-group-call
params: [radios]
defaults: { others: [] }
steps:
  - { for_each: "${radios}", use: affiliate-radio, with: { group: police, user: "${each}" } }
  - { for_each: "${others}", use: affiliate-radio, with: { group: police, user: "${each}" } }
  - { for_each: "${radios}", use: radio-gets-leg, with: { user: "${each}" } }
  - { for_each: "${others}", use: radio-gets-leg, with: { user: "${each}" }, unless: "${police.affiliates-as}" }
  - { for_each: "${others}", use: radio-joins, with: { user: "${each}" }, if: "${police.affiliates-as}" }
