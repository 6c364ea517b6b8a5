# What members outside the call are told of an MCPTT user's alert cancel that leaves the emergency alone.
# `emergency` is a matcher for what it says of that emergency.
fragment: alert-cancel-notification
clause: 24.883/112.1.3.2
params: [group, members, canceller]
defaults: { origin: ~, emergency: ~ }
steps:
  - expect: MESSAGE
    at: ${members}
    info: { mcptt-calling-user-id: "${canceller.id}", emergency-ind: "${emergency}" }
    proves: 2c-ii
    checks:
      - { info: { mcptt-calling-group-id: "${group.id}" }, proves: 2c-i }
      - { info: { originated-by: "${origin.id}" }, proves: 2c-iii, if: "${origin}" }
      - { info: { originated-by: { optional: "${canceller.id}" } }, proves: 2c-ii, unless: "${origin}" }
      - { info: { alert-ind: false }, proves: 2c-iv }
