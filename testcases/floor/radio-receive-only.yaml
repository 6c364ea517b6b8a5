id: floor/radio-receive-only
purpose: A receive-only radio does not get the floor, is not heard, and hears the others.
clause: "22.179"
needs: [controlling-role, floor-control, receive-only]
unless: ["radio not in ${briefing.receive-only}", "${features.administration} == false"]
given:
  - { use: radio-in-group, with: { group: briefing } }
  - if: radio not in ${briefing.receive-only}
    lmr: configure
    group: briefing
    settings: { receive-only: [carol, radio] }
  - { use: group-call, with: { group: briefing, caller: alice, joined: [bob] } }
  - { use: radio-joins, with: { user: radio } }
steps:
  - { use: radio-is-not-heard, with: { user: radio, listeners: [alice, bob], proves: 22.179/R-6.4.9-005 } }
  - { never: Floor Taken, at: bob, since: call-start, for: 0s, proves: R-6.4.9-005 }
  - { use: take-floor, with: { user: alice, proves: 22.179/R-6.4.9-005 } }
  - { hear: alice, at: radio, proves: R-6.4.9-005 }
