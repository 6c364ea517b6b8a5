# A client asks for its place in the queue. Position 255 is a server that does not tell.
fragment: queue-place-is
params: [user, place, proves]
defaults: { priority: ~ }
steps:
  - { send: Floor Queue Position Request, from: "${user}" }
  - expect: Floor Queue Position Info
    at: ${user}
    where: { fields: { position: { one_of: ["${place}", 255] } } }
    fields: { queue-priority: "${priority}" }
    proves: ${proves}
