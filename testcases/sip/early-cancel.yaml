id: sip/early-cancel
purpose: An invitation is not cancelled before it has had a provisional response, and is cancelled then.
needs: [controlling-role, private-call]
# A SIP core sends a provisional response of its own.
unless: ${network.sip-core}
given:
  - { lmr: call, user: radio, to: alice }
  - { expect: INVITE, at: alice, reply: nothing }
  - { lmr: hang-up, user: radio }
steps:
  - { never: CANCEL, at: alice, for: "${timers.quiet} * 0.5", proves: RFC3261/9.1/held-cancel }
  - { send: 180, from: alice }
  # RFC 3261 15 lets a caller end an early dialog with BYE.
  - { expect: [CANCEL, BYE], at: alice, proves: RFC3261/9.1/held-cancel }
