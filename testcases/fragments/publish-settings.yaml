# A client publishes its settings, and with a token in `info` asks to be authorised. The response is left to the case.
fragment: publish-settings
params: [user]
defaults: { info: ~, expires: 4294967295 }
steps:
  - unless: ${user.profile-index}
    send: PUBLISH
    from: ${user}
    to: ${user}
    headers: { Event: poc-settings, Expires: "${expires}" }
    info: ${info}
    parts: { type: application/poc-settings+xml, file: bodies/client-settings.xml }
  - if: ${user.profile-index}
    send: PUBLISH
    from: ${user}
    to: ${user}
    headers: { Event: poc-settings, Expires: "${expires}" }
    info: ${info}
    parts: { type: application/poc-settings+xml, file: bodies/client-settings-with-index.xml }
