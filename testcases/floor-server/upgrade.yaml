id: floor-server/upgrade
purpose: An ${kind} upgrade with an implicit request gets a floor that is ${state}.
needs: [controlling-role, floor-control, "${feature}"]
matrix:
  kind:
    emergency:
      feature: emergency-call
      raised: { emergency-ind: true, alert-ind: false }
      if-idle: 29.380/6.3.4.3.6/emergency-upgrade
      if-taken: 29.380/6.3.4.4.12/upgrade-pre-empts
      told: 29.380/6.3.4.4.7/pre-emptor-told
    imminent-peril:
      { feature: imminent-peril, raised: { imminentperil-ind: true }, if-idle: &peril 29.380/6.3.4.3.6/peril-upgrade,
        if-taken: *peril, told: *peril }
  state: [idle, taken]
given:
  - { use: floor-call, with: { caller: bob, joined: [alice, carol] } }
  - { use: end-priority-afterwards, with: { group: fire, user: alice, kind: "${kind}" } }
  - if: ${state} == taken
    steps:
      - { use: client-talks, with: { user: bob, listeners: alice } }
      - { floor: bob, automatic: false }
      - { use: client-waits, with: { user: carol }, if: &queues [claims floor-queueing, "${fire.queueing}"] }
steps:
  - send: re-INVITE
    from: alice
    info: ${raised}
    sdp: { floor-params: "mc_queueing;mc_priority=${alice.floor-priority};mc_implicit_request" }
    as: upgrade
  - { expect: 200, at: alice }
  - { expect: Floor Granted, at: alice, since: upgrade, proves: "${if-idle}", if: "${state} == idle" }
  - if: ${state} == taken
    steps:
      - expect: Floor Revoke
        at: bob
        since: upgrade
        fields: &revoke { cause: 4, indicator: &bit { contains: "${kind}" } }
        proves: ${if-taken}
        as: revoked
      - if: *queues
        expect: Floor Queue Position Info
        at: alice
        since: upgrade
        fields: { position: { one_of: [1, 255] }, indicator: *bit }
        proves: ${told}
      - if: ["${kind} == emergency", "${floor.t8-floor-revoke}", "${floor.t8-floor-revoke} * 2 < ${floor.grace}"]
        use: comes-again
        with:
          { message: Floor Revoke, user: bob, first: revoked, every: "${floor.t8-floor-revoke}", fields: *revoke,
            proves: 29.380/6.3.5.6.3/revoke-repeats }
      - { send: Floor Release, from: bob }
      - { expect: Floor Granted, at: alice, since: upgrade, fields: { indicator: *bit }, proves: "${if-taken}" }
