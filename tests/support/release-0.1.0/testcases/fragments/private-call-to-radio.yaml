# An MCPTT user's private call to a radio, up to the ACK.
fragment: private-call-to-radio
params: [user, radio]
defaults: { mode: automatic, floor: true }
steps:
  - if: ${mode} == automatic
    send: INVITE
    from: ${user}
    to: ${radio}
    headers: { Answer-Mode: Auto }
    sdp: { floor: "${floor}" }
  - if: ${mode} == manual
    steps:
      - { send: INVITE, from: "${user}", to: "${radio}", headers: { Answer-Mode: Manual }, sdp: { floor: "${floor}" } }
      - unless: ${radio.answers-by-itself}
        steps:
          - { observe: call, user: "${radio}", is: ringing }
          - { lmr: answer, user: "${radio}" }
  - { expect: 200, at: "${user}" }
