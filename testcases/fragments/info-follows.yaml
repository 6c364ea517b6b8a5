# The 200 to a request that was sent with `ack: false` announces an INFO, which waits for the ACK and then says `told`.
fragment: info-follows
params: [user, told, proves]
steps:
  - { expect: 200, at: "${user}", warning: 149, proves: "${proves}" }
  - never: INFO
    at: ${user}
    where: &with-info { parts: { contains: application/vnd.3gpp.mcptt-info+xml } }
    for: ${timers.quiet} * 0.25
    proves: ${proves}
  - { send: ACK, from: "${user}" }
  - { expect: INFO, at: "${user}", where: *with-info, info: "${told}", proves: "${proves}" }
