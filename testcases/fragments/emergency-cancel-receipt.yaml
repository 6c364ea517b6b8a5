# The receipt of TS 24.379 12.1.3.3, for an emergency cancel while no call runs that has ended an alert.
fragment: emergency-cancel-receipt
clause: 24.883/112.1.3.2
params: [user]
steps:
  - expect: MESSAGE
    at: ${user}
    where: { info: { emergency-ind-rcvd: true, alert-ind-rcvd: absent } }
    proves: 2g
    checks:
      - { info: { alert-ind: false }, proves: 2h }
      - { info: { mcptt-client-id: "${user.client}" }, proves: 2i }
