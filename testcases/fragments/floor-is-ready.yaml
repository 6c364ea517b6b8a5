# A device may start a member's media some time after the answer, and until then takes the caller to be alone. It
# should say when it has, with Floor Idle.
fragment: floor-is-ready
params: [members]
steps:
  - { expect: Floor Idle, at: "${members}", optional: true, within: "${timers.channel} + ${timers.quiet} * 0.25" }
