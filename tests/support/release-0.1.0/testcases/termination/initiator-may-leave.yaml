id: termination/initiator-may-leave
purpose: Where the initiator's leaving is no condition for the end, the call goes on without her.
needs: [controlling-role]
unless: initiator-leaves in ${fire.ends-when}
given:
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob, carol] } }
steps:
  - { send: BYE, from: alice }
  - { expect: 200, at: alice }
  - { never: BYE, proves: 22.179/R-6.2.4-007 }
