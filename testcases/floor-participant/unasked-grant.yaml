id: floor-participant/unasked-grant
purpose: An answer's mc_granted that the IWF has not offered starts no speech.
clause: 29.380/14.4
needs: [participating-role, floor-control]
given:
  - { floor: police, automatic: false }
  - { use: affiliate-radio, with: { group: police, user: radio } }
  - { lmr: call, user: radio, to: police }
steps:
  - one_of:
      - - { expect: INVITE, at: police, where: { sdp: { floor-params: { contains: mc_granted } } }, reply: 200 }
      - - expect: INVITE
          at: police
          where: { sdp: { floor-params: { not: mc_granted } } }
          reply: { status: 200, sdp: { floor-params: mc_granted } }
        - { expect: ACK, at: police }
        - { observe: call, user: radio, is: active, optional: true }
        - { lmr: press, user: radio }
        - { talk: radio }
        - { hear: nobody, at: police, for: "${timers.channel} + ${timers.quiet}", proves: unoffered-ignored }
