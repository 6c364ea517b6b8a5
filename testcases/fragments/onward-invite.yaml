# The IWF's INVITE to the temporary group's controlling function. The TR builds it in a clause of its own, which may
# differ from TS 24.379 6.3.4.1.4. So any INVITE that is not for a member is taken for it, and the details only warn.
fragment: onward-invite
params: [reply]
defaults: { proves: ~, acknowledged: ~ }
steps:
  - expect: INVITE
    call: onward
    where: { info: { mcptt-request-uri: { not: { one_of: "${north.members.id}" } } } }
    proves: ${proves}
    checks:
      - uri: ${incident.controlling}
        headers:
          Contact: { params: { isfocus: present, +g.3gpp.mcptt: present } }
          P-Asserted-Identity: ${north.controlling}
        info:
          mcptt-request-uri: ${incident.id}
          mcptt-calling-group-id: ${north.id}
          mcptt-calling-user-id: ${alice.id}
        severity: warning
    reply: ${reply}
  - { expect: ACK, call: onward, proves: "${acknowledged}" }
