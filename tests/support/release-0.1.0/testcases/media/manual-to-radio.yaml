id: media/manual-commencement/to-radio
purpose: With manual commencement, no speech passes either way until the radio's user accepts the call.
clause: 22.179/6.2.1.2
needs: [participating-role, private-call, manual-commencement, floor-control]
unless: ${radio.answers-by-itself}
steps:
  - { send: INVITE, from: alice, to: radio, headers: { Answer-Mode: Manual } }
  # alice's speech goes out as soon as the IWF names an address. The radio's key stays up, since it may accept the call.
  - { send: Floor Request, from: alice }
  - { talk: alice }
  - { talk: radio }
  - { hear: nobody, at: [alice, radio], proves: manual }
  - { stop: radio }
  - { observe: call, user: radio, is: ringing, optional: true }
  - { lmr: answer, user: radio }
  - { expect: 200, at: alice, proves: manual }
  # The harness's server takes back a floor on which no speech has passed.
  - { send: Floor Release, from: alice }
  - { send: Floor Request, from: alice }
  - { talk: alice }
  - { hear: alice, at: radio, proves: manual }
