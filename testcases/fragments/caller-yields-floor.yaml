# A radio that has called `user` may have the floor from the start. If so, it gives it up, or loses it by its silence.
fragment: caller-yields-floor
params: [user, radio]
steps:
  - one_of:
      - - { expect: Floor Taken, at: "${user}" }
        - { lmr: release, user: "${radio}", result: any }
        - { expect: Floor Idle, at: "${user}", within: "${floor.end-of-rtp} + ${timers.message}" }
    within: ${timers.channel} + ${timers.quiet} * 0.25
    otherwise: []
