id: commencement/radio-counts
purpose: A radio's acknowledgement counts towards the minimum number, as a client's does.
clause: 22.179/6.2.1.1
needs: [controlling-role, acknowledged-setup]
if: ${quorum.minimum-to-start} == 2
unless: ["radio not in ${quorum.members}", "${features.administration} == false"]
given:
  - { use: radio-in-group, with: { group: quorum } }
  - { use: affiliate, with: { group: quorum, users: [alice, bob, carol] } }
  - { use: waiting-call, with: { group: quorum } }
steps:
  - { use: radio-acknowledges, with: { user: radio } }
  - { use: call-proceeds, with: { proves: 22.179/6.2.1.1/minimum-number } }
