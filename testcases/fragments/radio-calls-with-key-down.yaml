# A radio calls police with its key down, and the INVITE, which is not answered yet, has the floor option `offered`.
fragment: radio-calls-with-key-down
params: [offered]
steps:
  - { floor: police, automatic: false }
  - { use: affiliate-radio, with: { group: police, user: radio } }
  - { lmr: press, user: radio, result: any }
  - { lmr: call, user: radio, to: police }
  - { expect: INVITE, at: police, sdp: { floor-params: { contains: "${offered}" } }, reply: later }
  # For a radio that takes no press outside a call.
  - { lmr: press, user: radio, result: any }
