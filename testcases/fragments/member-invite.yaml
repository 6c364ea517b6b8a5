# The controlling function's INVITE to members of its prearranged group, who answer.
fragment: member-invite
params: [group, caller, members, proves]
steps:
  - expect: INVITE
    at: ${members}
    info:
      mcptt-calling-user-id: ${caller.id}
      mcptt-calling-group-id: ${group.id}
      emergency-ind: { not: true }
      imminentperil-ind: { not: true }
    sdp: { floor: present }
    checks:
      - headers: { Resource-Priority: { not: "${priority.emergency}" } }
        if: ${priority.emergency} != ${priority.normal}
        proves: ${proves}
    reply: 200
    proves: ${proves}
  - { expect: ACK, at: "${members}", proves: "${proves}" }
