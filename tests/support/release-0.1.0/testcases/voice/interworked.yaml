id: voice/interworked
purpose: Speech between an MCPTT client and a radio has a mean MOS-LQO of 2.7 or more.
needs: [participating-role, private-call, floor-control]
matrix:
  method:
    pesq: { requirement: 22.179/R-6.15.5-003 }
    polqa: { requirement: 22.179/R-6.15.5-005 }
  direction:
    to-radio: { talker: alice, listener: radio }
    from-radio: { talker: radio, listener: alice }
given:
  - { use: private-call-to-radio, with: { user: alice, radio: radio } }
  - { observe: call, user: radio, is: active, optional: true }
steps:
  - use: voice-samples
    with: { talker: "${talker}", listener: "${listener}", server: harness, proves: "${requirement}" }
  - { score: "${method}", at_least: 2.7, proves: "${requirement}" }
