id: floor-participant/implicit
purpose: After an INVITE that asked for the floor, the grant lets the radio be heard, with the SSRC that the answer gave.
needs: [participating-role, floor-control, offers-implicit-request, "${feature}"]
matrix:
  grant:
    after-answer: { feature: ~, offered: mc_implicit_request, row: 29.380/6.4.2.1/implicit-request }
    before-answer: { feature: ~, offered: mc_implicit_request, row: 29.380/6.4.2.2/early-message }
    in-answer: { feature: offers-granted, offered: mc_granted, row: 29.380/6.4.4.5/granted-in-answer }
given:
  - { use: radio-calls-with-key-down, with: { offered: "${offered}" } }
steps:
  - if: ${grant} == before-answer
    steps:
      - { send: 183, from: police, sdp: { floor-params: mc_implicit_request;mc_ssrc=470011 } }
      - { send: Floor Granted, from: police, fields: { ssrc: 470011 } }
      - { wait: "${timers.tolerance} * 0.25" }
  - { send: 200, from: police, sdp: { floor-params: mc_implicit_request;mc_ssrc=470011 }, unless: "${grant} == in-answer" }
  - { send: 200, from: police, sdp: { floor-params: mc_implicit_request;mc_granted;mc_ssrc=470011 }, if: "${grant} == in-answer" }
  - { expect: ACK, at: police, as: confirmed }
  - { talk: radio }
  - if: ${grant} == after-answer
    steps:
      - { hear: nobody, at: police, proves: 29.380/6.4.4.5/not-before-grant }
      - { send: Floor Granted, from: police }
  # The monitor judges the SSRC.
  - { hear: radio, at: police, proves: ["${row}", 29.380/14.4/ssrc-used] }
  - { stop: radio }
  - { lmr: release, user: radio }
  - { expect: Floor Release, at: police, proves: 29.380/6.4.4.7/release }
