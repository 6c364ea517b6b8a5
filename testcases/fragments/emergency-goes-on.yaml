# The group is still in emergency, as the refusal of a cancel by carol shows. `initiator` is in the call.
fragment: emergency-goes-on
params: [group, initiator, proves]
steps:
  - { send: MESSAGE, from: carol, to: "${group}", info: { emergency-ind: false, alert-ind: false } }
  - one_of:
      - { expect: 403, at: carol, where: { info: { emergency-ind: true } }, proves: "${proves}" }
    otherwise:
      - { use: refusal-shows-emergency, with: { group: "${group}", initiator: "${initiator}", proves: "${proves}" } }
      # Refusals do show an emergency, so the first one should have.
      - { expect: 403, at: carol, info: { emergency-ind: true }, proves: "${proves}" }
