id: private-call/server-release
purpose: When the MCPTT server ends a private call, the IWF acknowledges it, forgets the dialog and tells the radio.
clause: 23.283/10.4.4.2
needs: [private-call, "${role}", "${mode-feature}", "${floor-feature}"]
matrix:
  cause:
    duration: { claim: 2b-duration }
    inactivity: { claim: 2b-inactivity }
  direction:
    to-radio: { role: participating-role }
    from-radio: { role: controlling-role }
  mode:
    automatic: { mode-feature: private-call }
    manual: { mode-feature: manual-commencement }
  control:
    floor: { floor: true, floor-feature: floor-control }
    no-floor: { floor: false, floor-feature: private-call-without-floor }
given:
  - { use: "private-call-${direction}", with: { user: alice, radio: radio, mode: "${mode}", floor: "${floor}" } }
  - { observe: call, user: radio, is: active, optional: true }
  - { never: BYE, at: alice, if: "${cause} == inactivity" }
steps:
  - { send: BYE, from: alice, info: { release-reason: private-call-expiry }, if: "${cause} == duration" }
  - { send: BYE, from: alice, if: "${cause} == inactivity" }
  - { expect: 200, at: alice, proves: ["${claim}", "4"] }
  - { observe: call, user: radio, is: idle, optional: true, proves: 3-note }
  # A second BYE would not tell: RFC 5407 lets a dialog that is ending answer that with 200.
  - { send: re-INVITE, from: alice }
  - { expect: [4xx, 5xx, 6xx], at: alice, proves: "4" }
