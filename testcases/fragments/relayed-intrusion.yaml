# A member of a relayed call talks without the floor, is revoked, and releases.
fragment: relayed-intrusion
params: [user, listener]
steps:
  - { talk: "${user}", as: intrusion }
  - { expect: Floor Revoke, at: "${user}", since: intrusion, fields: { cause: 3 }, proves: &intruder 29.380/6.5.5.3.9/intruder }
  - any_order:
      - { hear: nobody, at: incident, call: onward, proves: *intruder }
      - { hear: nobody, at: "${listener}", proves: *intruder }
  # The last packets must not come after the release, or they are a new intrusion.
  - { stop: "${user}" }
  - { wait: "${timers.tolerance} * 0.25" }
  - { send: Floor Release, from: "${user}", fields: { ack-required: true } }
  - { expect: Floor Ack, at: "${user}", fields: { acknowledges: Floor Release }, proves: &own 29.380/6.5.5.3.10/intruder-releases }
  - { never: Floor Release, at: incident, call: onward, proves: *own }
