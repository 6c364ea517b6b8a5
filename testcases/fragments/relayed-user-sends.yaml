# The constituent group unit-east passes on a message of one of its users, whose `reference` is an SSRC too.
fragment: relayed-user-sends
params: [message, user, reference]
defaults: { queueing: 1, priority: ~, ack: ~ }
steps:
  - send: ${message}
    from: unit-east
    sender-ssrc: ${reference}
    fields:
      user: ${user.id}
      priority: ${priority}
      ack-required: ${ack}
      track-queueing: ${queueing}
      track-type: first-responder
      track-references: ${reference}
