# A radio asks a server that sends only what the steps say, is granted the floor with these `fields`, and goes on talking.
fragment: radio-is-granted
params: [server]
defaults: { fields: ~, call: ~ }
steps:
  - { lmr: press, user: radio }
  - { expect: Floor Request, at: "${server}", call: "${call}" }
  - { send: Floor Granted, from: "${server}", call: "${call}", fields: "${fields}" }
  - { talk: radio }
  - { hear: radio, at: "${server}", call: "${call}" }
