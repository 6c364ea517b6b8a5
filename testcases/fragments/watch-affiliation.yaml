# Subscribes to a user's affiliation, and takes the NOTIFY that says how it stands.
fragment: watch-affiliation
params: [user, group]
steps:
  - { use: subscribe, with: { group: "${group}", user: "${user}" } }
  - { expect: 2xx, at: "${user}" }
  - { expect: NOTIFY, at: "${user}", where: { headers: { Subscription-State: { not: pending } } } }
