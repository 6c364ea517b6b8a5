id: emergency/floor-indicator
purpose: The server's floor control messages show ${state} for as long as it lasts.
needs: [controlling-role, floor-control, "${feature}"]
matrix:
  kind:
    emergency:
      { state: an emergency, feature: emergency-call, asked: { emergency-ind: true, alert-ind: false },
        ended: { emergency-ind: false }, peril: false }
    imminent-peril:
      { state: imminent peril, feature: imminent-peril, asked: { imminentperil-ind: true },
        ended: { imminentperil-ind: false }, peril: true }
given:
  - { use: cancel-afterwards, with: { group: fire, user: alice }, unless: "${peril}" }
  - use: group-call
    with: { group: fire, caller: alice, joined: [dispatcher], outside: [bob], info: "${asked}", peril: "${peril}" }
  - { use: floor-is-ready, with: { members: [alice, dispatcher] } }
steps:
  - { send: Floor Request, from: alice }
  - { expect: Floor Granted, at: alice, fields: { indicator: { contains: "${kind}" } }, proves: 24.379/6.3.3.1/floor-indicator }
  - { expect: Floor Taken, at: dispatcher, fields: { indicator: { contains: "${kind}" } }, proves: 24.379/6.3.3.1/floor-indicator }
  - { send: Floor Release, from: alice }
  - { expect: Floor Idle, at: [alice, dispatcher] }
  - { send: re-INVITE, from: dispatcher, info: "${ended}" }
  - { expect: 200, at: dispatcher }
  - { expect: re-INVITE, at: alice, where: { info: "${ended}" } }
  - wait: ${timers.channel} + ${timers.quiet}
  - { send: Floor Request, from: dispatcher }
  - { expect: Floor Granted, at: dispatcher, fields: { indicator: { not: "${kind}" } }, proves: 24.379/6.3.3.1/floor-indicator }
  - { expect: Floor Taken, at: alice, fields: { indicator: { not: "${kind}" } }, proves: 24.379/6.3.3.1/floor-indicator }
