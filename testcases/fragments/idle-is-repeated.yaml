# The floor has just fallen free. The text lets a server send one message more or fewer than C7.
fragment: idle-is-repeated
clause: 29.380/6.3.4.3.4
params: [user]
defaults: { t7: "${floor.t7-floor-idle}", c7: "${floor.c7-floor-idle}" }
steps:
  - { expect: Floor Idle, at: "${user}", as: "idle-${user}" }
  - use: comes-again
    with: { message: Floor Idle, user: "${user}", first: "idle-${user}", every: "${t7}", proves: 29.380/6.3.4.3.4/idle-repeats }
  - if: 3 < ${c7}
    steps:
      - { wait: "${t7} * ${c7} - ${t7} * 2.5", since: "idle-${user}", as: "late-${user}" }
      - expect: Floor Idle
        repeats: true
        at: ${user}
        since: late-${user}
        within: ${t7} + ${timers.tolerance}
        proves: idle-repeats
  - { wait: "${t7} * ${c7} + ${timers.tolerance}", since: "idle-${user}", as: "over-${user}" }
  - { never: Floor Idle, repeats: true, at: "${user}", since: "over-${user}", for: "${t7} * 1.25", proves: idle-repeats }
