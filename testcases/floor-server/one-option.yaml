id: floor-server/one-option
purpose: A member who negotiated only ${option} can use it.
clause: 29.380/6.3.5.4.4
needs: [controlling-role, floor-control, "${feature}"]
matrix:
  option:
    queueing:
      { feature: floor-queueing, policy: "${fire.on-override}", caller: carol, params: mc_queueing,
        message: Floor Queue Position Info, told: carol }
    priority:
      { feature: floor-pre-emption, policy: revoke, caller: dispatcher,
        params: "mc_priority=${dispatcher.floor-priority}", message: Floor Revoke, told: alice }
if: ${fire.on-override} == ${policy}
unless: ["${option} == queueing", "${fire.queueing} == false"]
given:
  - { use: floor-call, with: { caller: "${caller}", joined: [alice], sdp: { floor-params: "${params}" } } }
  - { use: client-talks, with: { user: alice, listeners: "${caller}" } }
steps:
  - { send: Floor Request, from: "${caller}", as: asked }
  - { expect: "${message}", at: "${told}", proves: one-option-only }
  - { send: Floor Release, from: alice, if: "${option} == queueing" }
  - { expect: Floor Granted, at: "${caller}", since: asked, proves: one-option-only }
