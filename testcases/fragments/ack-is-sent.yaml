# The harness's server asks for a Floor Ack, and the IWF gives it as a participant.
fragment: ack-is-sent
params: [server, message, proves]
defaults: { form: ~ }
steps:
  - { send: "${message}", from: "${server}", fields: { ack-required: true }, form: "${form}" }
  - expect: Floor Ack
    at: ${server}
    where: { fields: { acknowledges: "${message}" } }
    fields: { source: participant }
    proves: ${proves}
