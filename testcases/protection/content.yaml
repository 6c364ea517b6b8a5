id: protection/content
purpose: The IWF leaves no identity in clear, never uses an IV twice, and signs its XML, as far as the link asks for it.
clause: 24.883/106.6.2.2
needs: [xml-protection, controlling-role]
protection: ${safeguard}
matrix:
  aspect:
    identities: { safeguard: confidentiality }
    fresh-iv: { safeguard: confidentiality }
    signature: { safeguard: integrity }
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob, carol] } }
steps:
  - { send: INVITE, from: alice, to: fire }
  - { expect: INVITE, at: [bob, carol], protected: "${aspect}", reply: 200, proves: same-domain }
  - { expect: 200, at: alice }
