id: voice/amr-wb/offered
purpose: A radio's private call offers AMR-WB, the one codec that every MCPTT client has.
needs: [controlling-role, private-call]
steps:
  - { lmr: call, user: radio, to: alice }
  - expect: INVITE
    at: alice
    checks:
      - { sdp: { codecs: { contains: AMR-WB/16000 } }, proves: 22.179/R-6.15.5-001 }
    reply: 486
