# A client registers, and is authorised for MCPTT by its token (TS 24.379 7.2.2). The clean-up takes back both.
fragment: client-signs-on
params: [user]
steps:
  - { send: REGISTER, from: "${user}" }
  - { expect: 200, at: "${user}", headers: { Contact: present } }
  - undo:
      - { send: REGISTER, from: "${user}", headers: { Expires: 0 } }
      - { expect: 200, at: "${user}" }
  - send: PUBLISH
    from: ${user}
    to: ${user}
    headers: { Event: poc-settings, Expires: 4294967295 }
    info: { mcptt-access-token: "${user.token}", mcptt-request-uri: absent }
    parts: { type: application/poc-settings+xml, file: bodies/client-settings.xml }
  - { expect: 200, at: "${user}" }
  - undo:
      - send: PUBLISH
        from: ${user}
        to: ${user}
        headers: { Event: poc-settings, Expires: 0 }
        parts: { type: application/poc-settings+xml, file: bodies/client-settings.xml }
      - { expect: final, at: "${user}" }
