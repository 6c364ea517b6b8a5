id: client-access/sign-on
purpose: A client registers and is authorised with its token, and is refused with another.
needs: [client-access]
clients: [alice]
steps:
  - { use: client-signs-on, with: { user: alice } }
  - send: PUBLISH
    from: alice
    to: alice
    headers: { Event: poc-settings, Expires: 4294967295 }
    info: { mcptt-access-token: not-a-token, mcptt-request-uri: absent }
  # A server may be set to take any token on a test bench.
  - { expect: 403, at: alice, warning: 101, severity: warning }
