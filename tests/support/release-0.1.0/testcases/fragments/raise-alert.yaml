# An affiliated user's alert. It waits for the notifications to `told`, so that none is taken for a later step's.
fragment: raise-alert
params: [group, user]
defaults: { told: [] }
steps:
  - { use: cancel-afterwards, with: { group: "${group}", user: "${user}" } }
  - if: ${user.home} == mcptt
    steps:
      - send: MESSAGE
        from: ${user}
        to: ${group}
        info: { alert-ind: true }
        parts: { type: application/vnd.3gpp.mcptt-location-info+xml, file: bodies/emergency-location.xml }
      - { expect: 200, at: "${user}" }
      - { expect: MESSAGE, at: "${user}", where: { info: { alert-ind-rcvd: true } } }
      - expect: MESSAGE
        at: ${told}
        where: { info: { alert-ind: true } }
        optional: true
        within: ${timers.message}
  - if: ${user.home} == iwf
    steps:
      - { lmr: alert, user: "${user}", group: "${group}" }
      - { expect: MESSAGE, at: "${told}", where: { info: { alert-ind: true } } }
  - wait: ${timers.quiet} * 0.25
