id: media/acknowledged-setup
purpose: In a group call that needs acknowledgements, nobody is heard until they are in, and the caller is heard afterwards.
clause: 22.179/6.2.1.1
needs: [controlling-role, acknowledged-setup, floor-control, "${feature}"]
if: ${quorum.minimum-to-start} == ${minimum}
matrix:
  condition:
    minimum-number: { feature: ~, group: quorum, minimum: 2, third: 486, listeners: [alice, carol] }
    specific-users:
      { feature: required-members, group: wait-forever, minimum: "${quorum.minimum-to-start}", third: 200, listeners: [alice, carol, dispatcher] }
given:
  - { use: affiliate, with: { group: "${group}", users: [dispatcher, alice, bob, carol] } }
  - { use: waiting-call, with: { group: "${group}" } }
  - { expect: INVITE, at: dispatcher, reply: "${third}" }
  - { expect: ACK, at: [carol, dispatcher] }
  - wait: ${timers.quiet} * 0.25
steps:
  # alice's speech goes out only if the IWF has already given her an address.
  - for_each: [alice, carol]
    steps:
      - { send: Floor Request, from: "${each}" }
      - { talk: "${each}" }
  - { hear: nobody, at: "${listeners}", proves: "${condition}" }
  - { for_each: [carol, alice], send: Floor Release, from: "${each}" }
  # A slow device may still be working on the requests.
  - wait: ${timers.channel}
  - { send: 200, from: bob }
  - { expect: 200, at: alice, proves: "${condition}", if: claims held-answer }
  - { expect: ACK, at: bob }
  - { use: take-floor, with: { user: alice, proves: "22.179/6.2.1.1/${condition}" } }
  - { hear: alice, at: [bob, carol], proves: "${condition}" }
