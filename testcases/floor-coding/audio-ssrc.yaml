id: floor-coding/audio-ssrc
purpose: The audio SSRC that Floor Taken announces is the one in the speech of a client, and in that of a radio.
clause: 29.380/8.2
needs: [controlling-role, floor-control]
given:
  - { use: affiliate-radio, with: { group: fire, user: radio } }
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
  - { use: floor-is-ready, with: { members: [alice, bob] } }
  - { use: radio-joins, with: { user: radio } }
# The monitor compares the two. A device need not announce an SSRC.
steps:
  - { use: take-floor, with: { user: alice } }
  - { hear: alice, at: bob, for: "${timers.tolerance} + ${timers.quiet}" }
  - &announced
    expect: Floor Taken
    at: bob
    where: { fields: { ssrc: present } }
    optional: true
    within: ${timers.tolerance}
    proves: audio-ssrc
  - { send: Floor Release, from: alice }
  - { expect: Floor Idle, at: bob }
  - { use: radio-talks, with: { user: radio, listeners: bob } }
  - { hear: radio, at: bob, for: "${timers.quiet}" }
  - *announced
