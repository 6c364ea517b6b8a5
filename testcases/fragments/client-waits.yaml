# A client asks for a taken floor and is queued.
fragment: client-waits
params: [user]
defaults: { fields: ~ }
steps:
  - { send: Floor Request, from: "${user}", fields: "${fields}" }
  - { expect: Floor Queue Position Info, at: "${user}" }
