# A radio's user presses the key and talks, for longer than a channel takes, and lets go. None of it reaches `listeners`.
fragment: radio-is-not-heard
params: [user, listeners, proves]
steps:
  - { lmr: press, user: "${user}", result: any }
  - { talk: "${user}" }
  - { hear: nobody, at: "${listeners}", for: "${timers.channel} + ${timers.quiet}", proves: "${proves}" }
  - { stop: "${user}" }
  - { lmr: release, user: "${user}", result: any }
  - { wait: "${timers.channel}" }
