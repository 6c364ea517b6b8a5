# A radio takes the floor of a call that the IWF controls, and goes on talking to `listeners`.
fragment: radio-talks
params: [user, listeners]
defaults: { proves: ~ }
steps:
  - { lmr: press, user: "${user}" }
  - { talk: "${user}" }
  - { hear: "${user}", at: "${listeners}", proves: "${proves}" }
