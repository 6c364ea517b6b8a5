id: floor-relay/members-ack
purpose: A member's Floor Ack goes up once if a relayed message asked for it, and the server's Floor Ack comes down.
clause: 29.380/6.5.4.5
needs: [non-controlling-role, floor-control]
if: ${north.invite-policy} == affiliated
given:
  - { use: relayed-call, with: { joined: bob } }
  - { floor: bob, automatic: false }
  - { wait: 0s, as: call-up }
steps:
  - for_each: [Floor Deny, Floor Granted]
    steps:
      - { send: Floor Request, from: bob }
      - { expect: Floor Request, at: incident, call: onward }
      - { send: "${each}", from: incident, call: onward, fields: { ack-required: true } }
      - { expect: "${each}", at: bob, fields: { ack-required: true }, proves: relay-ack }
      # Nothing has asked for the first of these two, and the server must not be told before the member has answered.
      - { send: Floor Ack, from: bob, fields: { acknowledges: Floor Idle } }
      - { never: Floor Ack, at: incident, call: onward, for: "${timers.quiet} * 0.5", proves: relay-ack }
      - { send: Floor Ack, from: bob, fields: { acknowledges: "${each}" } }
      - expect: Floor Ack
        at: incident
        call: onward
        fields: { acknowledges: "${each}", source: participant, track-references: present }
        proves: relay-ack
  - { expect: Floor Taken, at: alice, since: call-up, fields: { ack-required: false }, proves: 29.380/6.5.4.6/taken-to-others }
  - { send: Floor Ack, from: bob, fields: { acknowledges: Floor Deny } }
  - { never: Floor Ack, at: incident, call: onward, proves: relay-ack }
  - { send: Floor Release, from: bob, fields: { ack-required: true }, as: release }
  # The relay may acknowledge the release itself, and then asks for no Floor Ack.
  - one_of:
      - - { expect: Floor Release, at: incident, call: onward, where: { fields: { ack-required: true } }, as: released }
        - { send: Floor Ack, from: incident, call: onward, to: released, fields: { acknowledges: Floor Release } }
      - - { expect: Floor Release, at: incident, call: onward, where: { fields: { ack-required: false } } }
  - { expect: Floor Ack, at: bob, since: release, fields: { acknowledges: Floor Release }, proves: 29.380/6.5.5.3.6/relay-answers }
