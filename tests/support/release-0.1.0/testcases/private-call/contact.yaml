id: private-call/contact
purpose: Requests after the answer go to the Contact of the 200, not to that of the 180 or to the service identity.
clause: 24.883/111.1.1.4.1
needs: [controlling-role, private-call]
given:
  - { lmr: call, user: radio, to: alice }
  - { expect: INVITE, at: alice, reply: later }
steps:
  - send: 180
    from: alice
    headers:
      Contact: <${alice.contact};stage=ringing>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
  - send: 200
    from: alice
    headers:
      Contact: <${alice.contact};stage=answered>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
  # URI comparison overlooks a parameter that only one side has, hence the pattern.
  - { expect: ACK, at: alice, uri: { all: ["${alice.contact}", { pattern: "(?i);stage=answered" }] }, proves: ok-1 }
  - { lmr: hang-up, user: radio }
  - { expect: BYE, at: alice, uri: { all: ["${alice.contact}", { pattern: "(?i);stage=answered" }] }, proves: ok-1 }
