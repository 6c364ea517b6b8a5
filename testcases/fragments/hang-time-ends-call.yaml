# alice gives up the floor of her call with bob, which ends when the floor has been idle for the time of `short-hang`.
fragment: hang-time-ends-call
params: [proves]
steps:
  - { send: Floor Release, from: alice, as: quiet }
  - { expect: Floor Idle, at: bob, optional: true, within: "${timers.channel} + ${timers.quiet} * 0.25", as: idle-again }
  - expect: BYE
    at: [alice, bob]
    after: ${short-hang.hang-time}
    since: quiet
    started_by: idle-again
    proves: ${proves}
