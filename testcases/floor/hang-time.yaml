id: floor/hang-time
purpose: A group call ends when nobody has talked for the hang time, which runs anew after speech.
needs: [controlling-role, floor-control]
matrix:
  call: [silent, after-speech]
given:
  - { use: group-call, with: { group: short-hang, caller: alice, joined: [bob] } }
  # The timer starts when the floor becomes idle, which a device may announce some time after its answer.
  - { wait: 0s, as: idle }
  - { expect: Floor Idle, at: bob, optional: true, within: "${timers.channel} + ${timers.quiet} * 0.25", as: idle }
steps:
  - if: ${call} == silent
    expect: BYE
    at: [alice, bob]
    after: ${short-hang.hang-time}
    since: call-start
    started_by: idle
    proves: 22.179/R-6.2.4-003
  - if: ${call} == after-speech
    steps:
      - { never: BYE, at: alice, for: "${short-hang.hang-time} * 0.4", since: call-start, proves: 22.179/R-6.2.4-003 }
      - { use: take-floor, with: { user: alice } }
      - never: BYE
        at: alice
        for: ${short-hang.hang-time} + ${timers.tolerance}
        since: idle
        proves: 22.179/R-6.2.4-003
      - { use: hang-time-ends-call, with: { proves: 22.179/R-6.2.4-003 } }
