id: commencement/minimum-number
purpose: The caller is answered when enough members have acknowledged, and not before.
clause: 22.179/6.2.1.1
needs: [controlling-role, acknowledged-setup]
if: ${quorum.minimum-to-start} == 2
given:
  - { use: affiliate, with: { group: quorum, users: [dispatcher, alice, bob, carol] } }
  - { use: waiting-call, with: { group: quorum } }
  # A refusal is no acknowledgement.
  - { expect: INVITE, at: dispatcher, reply: 486 }
steps:
  - { use: waits-for-bob, with: { proves: 22.179/6.2.1.1/minimum-number } }
