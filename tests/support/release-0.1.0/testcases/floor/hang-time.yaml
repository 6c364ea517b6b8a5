id: floor/hang-time
purpose: A group call ends when nobody has talked for the hang time, which runs anew after speech.
needs: [controlling-role, floor-control]
matrix:
  call: [silent, after-speech]
given:
  - { use: group-call, with: { group: short-hang, caller: alice, joined: [bob] } }
steps:
  - if: ${call} == silent
    expect: BYE
    at: [alice, bob]
    after: ${short-hang.hang-time}
    proves: 22.179/R-6.2.4-003
  - if: ${call} == after-speech
    steps:
      - { never: BYE, at: alice, for: "${short-hang.hang-time} * 0.4", proves: 22.179/R-6.2.4-003 }
      - { use: take-floor, with: { user: alice } }
      - { never: BYE, at: alice, for: "${short-hang.hang-time} * 0.6 + ${timers.tolerance}", proves: 22.179/R-6.2.4-003 }
      - { send: Floor Release, from: alice, as: quiet }
      - { expect: BYE, at: [alice, bob], after: "${short-hang.hang-time}", since: quiet, proves: 22.179/R-6.2.4-003 }
