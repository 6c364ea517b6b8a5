# A client registers, and is authorised for MCPTT by its token (TS 24.379 7.2.2). The clean-up takes back both.
fragment: client-signs-on
params: [user]
steps:
  - { send: REGISTER, from: "${user}" }
  - { expect: 200, at: "${user}", headers: { Contact: present } }
  - undo:
      - { send: REGISTER, from: "${user}", headers: { Expires: 0 } }
      - { expect: 200, at: "${user}" }
  - use: publish-settings
    with: { user: "${user}", info: { mcptt-access-token: "${user.token}", mcptt-request-uri: absent } }
  - { expect: 200, at: "${user}" }
  - undo:
      - { use: publish-settings, with: { user: "${user}", expires: 0 } }
      - { expect: final, at: "${user}" }
