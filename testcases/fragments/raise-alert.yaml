# An affiliated user's alert, up to the receipt. The pause lets the notifications pass before the case begins.
fragment: raise-alert
params: [group, user]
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
  - if: ${user.home} == iwf
    steps:
      - { lmr: alert, user: "${user}", group: "${group}" }
      - { expect: MESSAGE, where: { info: { alert-ind: true } } }
  - wait: ${timers.quiet} * 0.25
