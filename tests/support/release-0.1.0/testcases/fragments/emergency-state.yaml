# Shows whether the group is in emergency, and changes nothing: the refusal of a cancel by carol, who has neither
# right, has emergency-ind true exactly while it is.
fragment: emergency-state
params: [group, running, proves]
steps:
  - { send: MESSAGE, from: carol, to: "${group}", info: { emergency-ind: false, alert-ind: false } }
  - { expect: 403, at: carol, info: { emergency-ind: true }, proves: "${proves}", if: "${running}" }
  - { expect: 403, at: carol, info: { emergency-ind: { not: true } }, proves: "${proves}", unless: "${running}" }
