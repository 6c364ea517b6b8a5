# Ends the group's emergency or imminent peril in the clean-up. For imminent peril, alice and bob must be affiliated.
fragment: end-priority-afterwards
params: [group, user, kind]
steps:
  - { use: cancel-afterwards, with: { group: "${group}", user: "${user}" }, if: "${kind} == emergency" }
  - { use: end-peril-afterwards, with: { group: "${group}" }, if: "${kind} == imminent-peril" }
