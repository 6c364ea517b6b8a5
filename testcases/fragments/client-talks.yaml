# A client gets the floor of a call that the IWF controls, and goes on talking to `listeners`.
fragment: client-talks
params: [user, listeners]
defaults: { proves: ~ }
steps:
  - { use: take-floor, with: { user: "${user}", proves: "${proves}" } }
  - { hear: "${user}", at: "${listeners}", proves: "${proves}" }
