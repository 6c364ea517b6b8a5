id: client-access/sign-on
purpose: A client registers and is authorised with its token, and is refused with another.
needs: [client-access]
clients: [alice]
steps:
  - { use: client-signs-on, with: { user: alice } }
  - if: claims token-check
    steps:
      - use: publish-settings
        with: { user: alice, info: { mcptt-access-token: not-a-token, mcptt-request-uri: absent } }
      - { expect: 403, at: alice, warning: 101, proves: 24.379/7.3.3/false-token }
