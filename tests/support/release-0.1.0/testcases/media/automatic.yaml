id: media/automatic-commencement
purpose: With automatic commencement, the radio's user hears the caller without doing anything.
clause: 22.179/6.2.1.2
needs: [participating-role, private-call, "${feature}"]
if: ${radio.answer-mode} == automatic
matrix:
  control:
    floor: { floor: true, feature: floor-control }
    no-floor: { floor: false, feature: private-call-without-floor }
steps:
  - { send: INVITE, from: alice, to: radio, headers: { Answer-Mode: Auto }, sdp: { floor: "${floor}" } }
  - { expect: 200, at: alice, proves: automatic }
  - { send: Floor Request, from: alice, if: "${floor}" }
  - { talk: alice }
  - { hear: alice, at: radio, proves: automatic }
