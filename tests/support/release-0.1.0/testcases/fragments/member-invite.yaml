# The controlling function's INVITE to members of its prearranged group, who answer.
fragment: member-invite
params: [group, caller, members, proves]
steps:
  - expect: INVITE
    at: ${members}
    uri: ${each.participating}
    headers:
      Contact: { params: { isfocus: present, +g.3gpp.mcptt: present } }
      Accept-Contact:
        all:
          - params: { +g.3gpp.mcptt: present, require: present, explicit: present }
          - params:
              +g.3gpp.icsi-ref: { contains: "urn:urn-7:3gpp-service.ims.icsi.mcptt" }
              require: present
              explicit: present
      P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
      P-Asserted-Identity: ${group.controlling}
    info:
      session-type: prearranged
      mcptt-calling-user-id: ${caller.id}
      mcptt-calling-group-id: ${group.id}
      emergency-ind: { not: true }
    sdp: { speech: present, floor: present }
    checks:
      - headers: { Resource-Priority: { not: "${priority.emergency}" } }
        if: ${priority.emergency} != ${priority.normal}
        proves: ${proves}
    reply: 200
    proves: ${proves}
  - { expect: ACK, at: "${members}", proves: "${proves}" }
