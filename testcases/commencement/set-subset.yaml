id: commencement/set-subset
purpose: An authorised user chooses who must acknowledge; an unauthorised one cannot.
clause: 22.179/6.2.1.1
needs: [controlling-role, acknowledged-setup, required-members, administration]
matrix:
  user: { authorised: { by: radio, result: ok }, unauthorised: { by: radio-4, result: any } }
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob, carol] } }
steps:
  - { lmr: configure, group: fire, by: "${by}", settings: { required: [bob] }, result: "${result}", proves: set-subset }
  - { use: waiting-call, with: { group: fire } }
  - { use: waits-for-bob, with: { proves: 22.179/6.2.1.1/set-subset }, if: "${user} == authorised" }
  - { use: call-proceeds, with: { proves: 22.179/6.2.1.1/set-subset }, if: "${user} == unauthorised" }
