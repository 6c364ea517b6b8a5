id: protection/keys
purpose: The IWF reads what a server encrypts under their SPK, and encrypts under that SPK and its ID in return.
clause: 24.883/106.6.2.2
needs: [xml-protection, controlling-role, "${peer-feature}"]
protection: confidentiality
matrix:
  domain:
    same-domain: { user: bob, peer-feature: controlling-role }
    other-domain: { user: partner, peer-feature: partner-system }
  direction:
    to-server: { caller: alice, callee: "${user}" }
    from-server: { caller: "${user}", callee: alice }
given:
  - { use: affiliate, with: { group: fire, users: [alice, "${user}"] } }
steps:
  - { send: INVITE, from: "${caller}", to: fire }
  - expect: INVITE
    at: ${callee}
    protected: key
    info: { mcptt-calling-user-id: "${caller.id}", mcptt-calling-group-id: "${fire.id}" }
    reply: 200
    proves: ${domain}
  - { expect: 200, at: "${caller}", proves: "${domain}" }
