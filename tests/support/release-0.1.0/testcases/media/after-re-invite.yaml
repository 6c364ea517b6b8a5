id: media/after-re-invite
purpose: After the re-INVITE that ends a group's emergency, the members can still take the floor and hear each other.
needs: [controlling-role, emergency-alert, emergency-call, floor-control]
matrix:
  right:
    emergency-only: { canceller: bob, requirement: 24.883/112.1.3.2/1b-iii }
    alert-too: { canceller: dispatcher, requirement: 24.883/112.1.3.2/2d-iii }
    radio-emergency-only: { canceller: radio-3, requirement: 24.883/112.1.3.2/out-1b-ii }
    radio-alert-too: { canceller: radio, requirement: 24.883/112.1.3.2/out-2b-iii }
given:
  - { use: affiliate-radio, with: { group: fire, user: "${canceller}" }, if: "${canceller.home} == iwf" }
  - { use: emergency-group-call, with: { group: fire, caller: alice, joined: [carol], outside: [dispatcher, bob] } }
  - { use: raise-alert, with: { group: fire, user: alice } }
steps:
  - if: ${canceller.home} == iwf
    lmr: cancel
    user: ${canceller}
    group: fire
    alert: true
    emergency: true
    originated-by: alice
    result: any
  - if: ${canceller.home} == mcptt
    send: MESSAGE
    from: ${canceller}
    to: fire
    info: { alert-ind: false, emergency-ind: false, originated-by: "${alice.id}" }
  - { use: emergency-ends-for, with: { members: [alice, carol], proves: "${requirement}" } }
  - { use: talk-in-turn, with: { first: carol, second: alice, proves: "${requirement}" } }
