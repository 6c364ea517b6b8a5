# Puts the group in emergency, to learn whether a refused cancel shows that at all. `initiator` is in the call.
fragment: refusal-shows-emergency
params: [group, initiator, proves]
steps:
  - { send: re-INVITE, from: "${initiator}", info: { emergency-ind: true, alert-ind: false } }
  - { expect: final, at: "${initiator}" }
  - { send: MESSAGE, from: carol, to: "${group}", info: { emergency-ind: false, alert-ind: false } }
  - one_of:
      - { expect: 403, at: carol, where: { info: { emergency-ind: true } }, proves: "${proves}" }
    otherwise: { inconclusive: "a refused cancel does not show an emergency, so the group's state cannot be seen" }
