# It answers that its floor is taken, and then says by whom (TS 24.379 6.3.4.1.3). Each `reference` is an SSRC too.
fragment: constituent-reports
params: [group, user, priority, reference]
defaults: { overrider: ~, overrider-priority: ~, overrider-reference: ~ }
steps:
  - { use: constituent-answers, with: { group: "${group}", state: floor-taken } }
  - unless: ${overrider}
    send: INFO
    from: ${group}
    headers: &package { Info-Package: g.3gpp.mcptt-floor-request }
    info: &names { mcptt-request-uri: "${task-force.id}", mcptt-calling-group-id: "${group.id}" }
    parts:
      - &talker
        type: application/vnd.3gpp.mcptt-floor-request+xml
        headers: { Content-Disposition: Info-Package }
        file: bodies/floor-request.xml
  - if: ${overrider}
    send: INFO
    from: ${group}
    headers: *package
    info: *names
    parts:
      - *talker
      - type: application/vnd.3gpp.mcptt-floor-request+xml
        headers: { Content-Disposition: Info-Package }
        file: bodies/floor-request-dual.xml
  - { expect: 200, at: "${group}" }
