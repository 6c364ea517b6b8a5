# The group's emergency has ended. This begins a new one, which the clean-up must end. `initiator` is in the call.
fragment: emergency-is-over
params: [group, initiator, proves]
steps:
  - { use: emergency-state, with: { group: "${group}", running: false, proves: "${proves}" } }
  - { use: refusal-shows-emergency, with: { group: "${group}", initiator: "${initiator}", proves: "${proves}" } }
