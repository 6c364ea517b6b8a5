# Subscribes to one user's affiliation to a group. The response is left to the case.
fragment: subscribe
params: [user, group]
steps:
  - send: SUBSCRIBE
    from: ${user}
    to: ${group}
    headers: { Event: presence, Expires: 4294967295, Accept: application/pidf+xml }
    parts: { type: application/simple-filter+xml, file: bodies/affiliation-filter.xml }
