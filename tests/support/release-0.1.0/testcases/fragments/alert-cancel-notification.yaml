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
      - uri: ${each.participating}
        headers:
          P-Asserted-Identity: ${group.controlling}
          Accept-Contact:
            all:
              - params: { +g.3gpp.mcptt: present }
              - params: { +g.3gpp.icsi-ref: { contains: "urn:urn-7:3gpp-service.ims.icsi.mcptt" } }
        info: { mcptt-calling-group-id: "${group.id}" }
        proves: 2c-i
      - { info: { originated-by: "${origin.id}" }, proves: 2c-iii, if: "${origin}" }
      - { info: { originated-by: { optional: "${canceller.id}" } }, proves: 2c-ii, unless: "${origin}" }
      - { info: { alert-ind: false }, proves: 2c-iv }
