id: private-call/emergency
purpose: An authorised emergency call says so, has the emergency priority, and carries an alert only if authorised.
clause: 24.883/111.1.1.4.1
needs: [controlling-role, private-call, emergency-private-call, "${feature}"]
matrix:
  request:
    no-alert: { caller: radio, alert: false, feature: private-call }
    authorised-alert: { caller: radio, alert: true, feature: emergency-alert }
    unauthorised-alert: { caller: radio-2, alert: true, feature: emergency-alert }
steps:
  # Emergency calls go to bob, as the two users' emergency state may outlast the call.
  - { lmr: call, user: "${caller}", to: bob, emergency: true, alert: "${alert}" }
  - expect: INVITE
    at: bob
    info: { emergency-ind: true }
    proves: 3a
    checks:
      - { info: { mcptt-calling-user-id: "${caller.id}" }, proves: "2" }
      - { info: { alert-ind: true, mc-org: "${caller.organisation}" }, if: "${request} == authorised-alert", proves: 3b }
      - parts: { contains: application/vnd.3gpp.mcptt-location-info+xml }
        if: ["${request} == authorised-alert", claims radio-location]
        proves: 3b
      - { info: { alert-ind: false }, if: "${request} == unauthorised-alert", proves: 3c }
      - { info: { alert-ind: false }, if: ["${request} == no-alert", claims separate-alert], proves: 3c }
      # A radio with one button raises an alert unasked.
      - { info: { alert-ind: present }, if: "${request} == no-alert", unless: claims separate-alert, proves: 3c }
      - { headers: { Resource-Priority: { contains: "${priority.emergency-private}" } }, proves: 6a }
    reply: 200
  - { expect: ACK, at: bob }
