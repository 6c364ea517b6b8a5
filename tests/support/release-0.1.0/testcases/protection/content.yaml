id: protection/content
purpose: The IWF leaves no identity in clear, never uses an IV twice, and signs its XML, as far as the link asks for it.
needs: [xml-protection, controlling-role]
protection: ${safeguard}
matrix:
  aspect:
    identities: { safeguard: confidentiality, requirement: 24.883/106.6.2.2/same-domain }
    fresh-iv: { safeguard: confidentiality, requirement: 24.379/6.6/fresh-iv }
    signature: { safeguard: integrity, requirement: 24.379/6.6/signed }
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob, carol] } }
steps:
  - { send: INVITE, from: alice, to: fire }
  - { expect: INVITE, at: [bob, carol], protected: "${aspect}", reply: 200, proves: "${requirement}" }
  - { expect: 200, at: alice }
