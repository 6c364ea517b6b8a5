id: floor-participant/bursts
purpose: For each of a radio's bursts the IWF asks, holds the speech back until the grant, sends it, and releases.
needs: [participating-role, floor-control, "${feature}"]
matrix:
  call: { group: { server: police, feature: ~ }, private: { server: alice, feature: private-call } }
given:
  - { use: radio-under-manual-floor, with: { server: "${server}" } }
steps:
  - for_each: [first, second]
    steps:
      - { lmr: press, user: radio }
      - { expect: Floor Request, at: "${server}", proves: 29.380/6.4.4.4/request }
      # A repeat of Floor Idle can cross the request, and is no answer to it.
      - { send: Floor Idle, from: "${server}" }
      - { talk: radio }
      - { hear: nobody, at: "${server}", proves: 29.380/6.4.4.5/not-before-grant }
      - { send: Floor Granted, from: "${server}" }
      - { hear: radio, at: "${server}", proves: 29.380/6.4.4.5/speech }
      - { stop: radio }
      - { lmr: release, user: radio }
      - { expect: Floor Release, at: "${server}", proves: 29.380/6.4.4.7/release }
      - { send: Floor Idle, from: "${server}" }
