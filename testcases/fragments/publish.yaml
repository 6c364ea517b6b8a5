# Sends one affiliation change. The response is left to the case.
fragment: publish
params: [user, group]
defaults: { expires: 4294967295, label: ~ }
steps:
  - unless: ${expires} == 0
    send: PUBLISH
    from: ${user}
    to: ${group}
    headers: { Event: presence, Expires: "${expires}" }
    parts: { type: application/pidf+xml, file: bodies/affiliation.xml }
    as: ${label}
  - if: ${expires} == 0
    send: PUBLISH
    from: ${user}
    to: ${group}
    headers: { Event: presence, Expires: 0 }
    parts: { type: application/pidf+xml, file: bodies/affiliation-ended.xml }
