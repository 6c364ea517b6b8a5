id: floor-server/second-pre-emptor
purpose: A still higher request does not displace a pre-emptor who is ${first}, and is ${fate}.
clause: 29.380/6.3.5.4.4
needs: [controlling-role, floor-control, floor-pre-emption]
if: ${fire.on-override} == revoke
unless: ["${carol.floor-priority} != ${dispatcher.floor-priority}", "${features.administration} == false"]
matrix:
  first: [talking, waiting]
  fate:
    denied: { options: "", answers: Floor Deny, cause: 1 }
    held-back: { options: "mc_queueing;", answers: [Floor Deny, Floor Queue Position Info], cause: ~ }
given:
  - if: ${carol.floor-priority} != ${dispatcher.floor-priority}
    lmr: configure
    user: carol
    settings: { floor-priority: "${dispatcher.floor-priority}" }
  - use: floor-call
    with: { caller: carol, joined: [dispatcher, alice], sdp: { floor-params: "${options}mc_priority=${dispatcher.floor-priority}" } }
  - { use: client-talks, with: { user: alice, listeners: carol }, if: "${first} == waiting" }
  - { floor: alice, automatic: false }
  - { send: Floor Request, from: dispatcher, fields: { priority: "${floor.pre-emptive-priority}" }, as: asked }
  - { expect: Floor Revoke, at: alice, if: "${first} == waiting" }
  - { expect: Floor Granted, at: dispatcher, if: "${first} == talking" }
steps:
  - { send: Floor Request, from: carol, fields: { priority: "${dispatcher.floor-priority}" } }
  - { expect: "${answers}", at: carol, fields: { cause: "${cause}" }, proves: second-pre-emptor }
  - if: ${first} == waiting
    steps:
      - { send: Floor Release, from: alice }
      - { expect: Floor Granted, at: dispatcher, since: asked, proves: second-pre-emptor }
  - { talk: dispatcher }
  - { wait: "${timers.quiet}" }
  - { never: Floor Revoke, at: dispatcher, since: asked, for: 0s, proves: second-pre-emptor }
  - { hear: dispatcher, at: carol, proves: second-pre-emptor }
