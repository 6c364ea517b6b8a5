format: 1
variations:
  - name: bare
    description: Invitations lack two headers, and carol's notifications go astray.
    do:
      - { sends: INVITE, headers: { P-Asserted-Identity: absent, P-Asserted-Service: absent } }
      - { sends: MESSAGE, party: carol, uri: "sip:other@mcptt.example.org" }
