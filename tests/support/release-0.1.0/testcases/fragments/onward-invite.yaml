# The IWF's INVITE to the temporary group's controlling function. Little of its form is known for sure, so any INVITE
# that is not for a member is taken for it, and the details are notes.
fragment: onward-invite
params: [reply]
defaults: { proves: ~, acknowledged: ~ }
steps:
  - expect: INVITE
    call: onward
    where:
      info:
        mcptt-request-uri:
          not: { one_of: ["${dispatcher.id}", "${alice.id}", "${bob.id}", "${carol.id}", "${dave.id}"] }
    proves: ${proves}
    checks:
      - uri: ${incident.controlling}
        headers: { Contact: { params: { isfocus: absent } } }
        info: { mcptt-request-uri: "${incident.id}", mcptt-calling-user-id: "${alice.id}" }
        severity: note
    reply: ${reply}
  - { expect: ACK, call: onward, proves: "${acknowledged}" }
