id: media/radio-waits-for-answer
purpose: A radio's speech does not flow before the callee's side has answered, though its address is known, and does after.
clause: 22.179/6.2.1.2
needs: [controlling-role, private-call, floor-control, "${feature}"]
matrix:
  mode:
    automatic: { progress: 183, feature: private-call, before: receipt-first }
    manual: { progress: 180, feature: manual-commencement, before: manual }
given:
  - { lmr: call, user: radio, to: alice, mode: "${mode}" }
  # Without P-Answer-State, this says nothing of the callee's client.
  - { expect: INVITE, at: alice, reply: { status: "${progress}", sdp: { floor: true } } }
steps:
  - { lmr: press, user: radio, result: any }
  - { talk: radio }
  - { hear: nobody, at: alice, proves: "${before}" }
  - { lmr: release, user: radio, result: any }
  - { send: 200, from: alice }
  - { expect: ACK, at: alice }
  - { observe: call, user: radio, is: active, optional: true }
  - { lmr: press, user: radio }
  - { talk: radio }
  - { hear: radio, at: alice, proves: "${mode}" }
