id: admission/may-not-start
purpose: An affiliated member without the right cannot start a call.
needs: [controlling-role, affiliation]
# A radio could keep an earlier call alive, which dave may join.
unless: radio in ${fire.affiliated}
given:
  - { use: affiliate, with: { group: fire, users: [bob, dave] } }
steps:
  - { send: INVITE, from: dave, to: fire }
  - { use: turned-away, with: { user: dave, status: 403, warning: 119, proves: 24.379/10.1.1.4.2/rights } }
