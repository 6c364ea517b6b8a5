# Sends each speech sample in a talk burst of its own, and records it at the listener.
# `server` is who controls the floor: `iwf` or `harness`. A radio's requests reach the harness at the listener's call.
fragment: voice-samples
params: [talker, listener, server, proves]
defaults: { severity: error }
steps:
  - for_each: ${samples}
    steps:
      - if: ${talker.home} == iwf
        steps:
          - { lmr: press, user: "${talker}" }
          - { expect: Floor Request, at: "${listener}" }
          - { observe: floor, user: "${talker}", is: talking, optional: true }
      - if: ${talker.home} == mcptt
        steps:
          - { send: Floor Request, from: "${talker}" }
          - { expect: Floor Granted, at: "${talker}", if: "${server} == iwf" }
      - { talk: "${talker}", sample: "${each}", heard_by: "${listener}", proves: "${proves}", severity: "${severity}" }
      - if: ${talker.home} == iwf
        steps:
          - { lmr: release, user: "${talker}" }
          - { expect: Floor Release, at: "${listener}" }
      - if: ${talker.home} == mcptt
        steps:
          - { send: Floor Release, from: "${talker}" }
          - { expect: Floor Idle, at: "${talker}", if: "${server} == iwf" }
