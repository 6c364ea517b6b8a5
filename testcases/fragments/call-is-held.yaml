# After `waiting-call`: the call does not proceed. Where the caller is answered at once, only her speech shows that.
fragment: call-is-held
params: [proves]
defaults: { length: "${timers.quiet}", answer: final }
steps:
  - { never: "${answer}", at: alice, for: "${length}", proves: "${proves}", if: claims held-answer }
  - unless: claims held-answer
    steps:
      - { wait: "${length}" }
      # Her request may be denied, queued or granted.
      - { send: Floor Request, from: alice }
      - { talk: alice }
      - { hear: nobody, at: carol, for: "${timers.channel} + ${timers.quiet}", proves: "${proves}" }
      - { send: Floor Release, from: alice }
