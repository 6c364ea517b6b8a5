id: protection/refused
purpose: The IWF does not act on XML that is under another key or was changed on the way, and says why.
clause: 24.379/6.6
needs: [xml-protection, controlling-role]
protection: ${safeguard}
matrix:
  damage:
    # On a link that is also signed, the signature is the first thing that a wrong key breaks.
    wrong-key: { safeguard: confidentiality, warnings: [139, 140] }
    changed-value: { safeguard: confidentiality, warnings: [140] }
    changed-body: { safeguard: integrity, warnings: [139] }
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob] } }
steps:
  - { send: INVITE, from: alice, to: fire, tamper: "${damage}" }
  - { expect: 403, at: alice, warning: { one_of: "${warnings}" }, proves: refused }
  - { never: INVITE, at: bob, proves: refused }
  # A device that refuses everything must not pass.
  - { send: INVITE, from: alice, to: fire }
  - { expect: INVITE, at: bob, reply: 200, proves: refused }
  - { expect: 200, at: alice }
