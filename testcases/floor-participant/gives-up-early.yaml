id: floor-participant/gives-up-early
purpose: When a radio lets go before its request is granted, the IWF does not keep the floor.
clause: 29.380/6.4.4.7
needs: [participating-role, floor-control, "${feature}"]
matrix:
  request: { unanswered: { feature: ~ }, queued: { feature: floor-queueing } }
given:
  - { use: radio-under-manual-floor, with: { server: police } }
  - { lmr: press, user: radio }
  - { expect: Floor Request, at: police, as: asked }
  - { send: Floor Queue Position Info, from: police, if: "${request} == queued" }
steps:
  - { lmr: release, user: radio }
  # TS 29.380 has no step for taking a request back, so the IWF may wait for the grant.
  - one_of:
      - - { expect: Floor Release, at: police, since: asked, proves: release }
    within: ${timers.channel} + ${timers.tolerance}
    otherwise:
      - { send: Floor Granted, from: police }
      - { expect: Floor Release, at: police, since: asked, proves: release }
