# A client signs on and affiliates to one group (TS 24.379 9.2.1.2).
fragment: client-affiliates
params: [user, group]
steps:
  - { use: client-signs-on, with: { user: "${user}" } }
  - undo:
      - { send: PUBLISH, from: "${user}", to: "${user}", headers: { Event: presence, Expires: 0 } }
      - { expect: final, at: "${user}" }
  - send: PUBLISH
    from: ${user}
    to: ${user}
    headers: { Event: presence, Expires: 4294967295 }
    parts: { type: application/pidf+xml, file: bodies/client-affiliation.xml }
  - { expect: 200, at: "${user}" }
  # The server accepts first, and asks the group's owner afterwards.
  - wait: ${timers.quiet} * 0.25
