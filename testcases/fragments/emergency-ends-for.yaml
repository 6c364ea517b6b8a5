# The re-INVITE that tells members in the call that the emergency is over.
# `alert` is a matcher for what it must say of the alert, and `advised` holds elements whose lack only warns.
fragment: emergency-ends-for
params: [members, proves]
defaults: { alert: ~, advised: ~ }
steps:
  - expect: re-INVITE
    at: ${members}
    # A session refresh is a re-INVITE too, and may repeat what the call began with.
    where: { info: { emergency-ind: false } }
    headers: { Resource-Priority: { contains: "${priority.normal}" } }
    info: { alert-ind: "${alert}" }
    checks: { info: "${advised}", severity: warning, if: "${advised}" }
    reply: 200
    proves: ${proves}
  - { expect: ACK, at: "${members}", proves: "${proves}" }
