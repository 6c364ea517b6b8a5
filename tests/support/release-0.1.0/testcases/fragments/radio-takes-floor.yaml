# A radio gets the floor from the harness's server, which `server` names, and goes on talking.
fragment: radio-takes-floor
params: [user, server]
defaults: { proves: ~ }
steps:
  - { lmr: press, user: "${user}" }
  - { expect: Floor Request, at: "${server}", proves: "${proves}" }
  - { talk: "${user}" }
  - { hear: "${user}", at: "${server}", proves: "${proves}" }
