# The IWF's INVITE to the temporary group's controlling function. Any INVITE that is not for a member is taken for it.
fragment: onward-invite
params: [reply]
defaults: { proves: ~, acknowledged: ~ }
steps:
  - expect: INVITE
    call: onward
    where: { info: { mcptt-request-uri: { not: { one_of: "${north.members.id}" } } } }
    proves: ${proves}
    reply: ${reply}
  - { expect: ACK, call: onward, proves: "${acknowledged}" }
