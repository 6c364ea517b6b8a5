# Shows whether the group is in emergency, and changes nothing: during a call, the refusal of a cancel by carol, who has
# neither right, has emergency-ind true exactly while it is. It trusts that refusal; `emergency-goes-on` and
# `emergency-is-over` test it.
fragment: emergency-state
params: [group, running, proves]
steps:
  - { send: MESSAGE, from: carol, to: "${group}", info: { emergency-ind: false, alert-ind: false } }
  - { expect: 403, at: carol, info: { emergency-ind: true }, proves: "${proves}", if: "${running}" }
  - { expect: 403, at: carol, info: { emergency-ind: { not: true } }, proves: "${proves}", unless: "${running}" }
