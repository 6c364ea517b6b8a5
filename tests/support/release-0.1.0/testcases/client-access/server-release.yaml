id: client-access/server-release
purpose: At the maximum duration the server ends a client's private call with a radio, and its media and floor with it.
clause: 23.283/10.4.4.2
needs: [client-access, private-call, "${floor-feature}"]
clients: [carol]
if: ${carol.private-call-limit} != unlimited
matrix:
  control:
    floor: { floor: true, floor-feature: floor-control }
    no-floor: { floor: false, floor-feature: private-call-without-floor }
given:
  - { use: client-signs-on, with: { user: carol } }
  - { send: INVITE, from: carol, to: radio, headers: { Answer-Mode: Auto }, sdp: { floor: "${floor}" } }
  - { expect: 200, at: carol, as: answer }
  - { lmr: press, user: radio, if: "${floor}" }
  - { talk: radio }
  - { hear: radio, at: carol }
steps:
  - { expect: BYE, at: carol, since: answer, within: "${carol.private-call-limit} + ${timers.message}", proves: 2a }
  # Packets that were on their way may still come.
  - { wait: "${timers.tolerance}", as: released }
  - { send: Floor Request, from: carol, if: "${floor}" }
  - any_order:
      - { never: RTP, at: carol, since: released, proves: 2a }
      - { never: floor, at: carol, since: released, proves: 2a, if: "${floor}" }
  - { observe: call, user: radio, is: idle, proves: 3-note }
