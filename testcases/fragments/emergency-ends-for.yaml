# The re-INVITE that tells members in the call that the emergency is over.
fragment: emergency-ends-for
params: [members, proves]
steps:
  - expect: re-INVITE
    at: ${members}
    headers: { Resource-Priority: { contains: "${priority.normal}" } }
    info: { emergency-ind: false }
    sdp: { speech: present }
    reply: 200
    proves: ${proves}
  - { expect: ACK, at: "${members}", proves: "${proves}" }
