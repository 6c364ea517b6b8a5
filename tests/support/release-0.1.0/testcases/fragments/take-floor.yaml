# A client gets the floor of a call that the IWF controls, and starts to talk.
fragment: take-floor
params: [user]
defaults: { proves: ~ }
steps:
  - { send: Floor Request, from: "${user}" }
  - { expect: Floor Granted, at: "${user}", proves: "${proves}" }
  - { talk: "${user}" }
