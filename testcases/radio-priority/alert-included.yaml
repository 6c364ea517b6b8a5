id: radio-priority/alert-included
purpose: The alert that a radio raises with its emergency reaches the group of the MCPTT system too.
clause: 24.379/6.2.8.1.1
needs: [participating-role, emergency-call, emergency-alert]
matrix:
  by: { call: { method: INVITE }, upgrade: { method: re-INVITE } }
given:
  - { use: affiliate-radio, with: { group: police, user: radio }, if: "${by} == call" }
  - { use: radio-calls-mcptt-group, with: { group: police }, if: "${by} == upgrade" }
steps:
  - { lmr: call, user: radio, to: police, emergency: true, alert: true, if: "${by} == call" }
  - { lmr: upgrade, user: radio, emergency: true, alert: true, if: "${by} == upgrade" }
  # On many radio systems the alert is a signal of its own, which the IWF may pass on by itself.
  - one_of:
      - expect: ${method}
        at: police
        where: { info: { emergency-ind: true, alert-ind: true } }
        checks: &located { if: claims radio-location, parts: { contains: application/vnd.3gpp.mcptt-location-info+xml }, proves: with-alert }
        reply: 200
        proves: with-alert
      - - { expect: MESSAGE, at: police, where: { info: { alert-ind: true } }, checks: *located, proves: with-alert }
        - { expect: "${method}", at: police, where: { info: { emergency-ind: true } }, reply: 200, proves: with-alert }
  - { expect: ACK, at: police }
