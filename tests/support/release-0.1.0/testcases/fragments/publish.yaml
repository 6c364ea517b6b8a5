# Sends one affiliation change. The response is left to the case.
fragment: publish
params: [user, group]
defaults: { expires: 4294967295 }
steps:
  - send: PUBLISH
    from: ${user}
    to: ${group}
    headers: { Event: presence, Expires: "${expires}" }
    parts: { type: application/pidf+xml, file: bodies/affiliation.xml }
