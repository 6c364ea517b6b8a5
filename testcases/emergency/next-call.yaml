id: emergency/next-call
purpose: Once a participant has ended ${state}, the group's next call is an ordinary one of its own caller.
clause: 24.379/6.3.3.1
needs: [controlling-role, "${feature}"]
matrix:
  kind:
    emergency:
      { state: the emergency, feature: emergency-call, asked: { emergency-ind: true, alert-ind: false },
        ended: { emergency-ind: false }, peril: false }
    imminent-peril:
      { state: imminent peril, feature: imminent-peril, asked: { imminentperil-ind: true },
        ended: { imminentperil-ind: false }, peril: true }
unless: radio in ${fire.affiliated}
given:
  - { use: cancel-afterwards, with: { group: fire, user: alice }, unless: "${peril}" }
  - use: group-call
    with: { group: fire, caller: alice, joined: [dispatcher], outside: [bob], info: "${asked}", peril: "${peril}" }
  - { send: re-INVITE, from: dispatcher, info: "${ended}" }
  - { expect: 200, at: dispatcher }
  - { expect: re-INVITE, at: alice, where: { info: "${ended}" } }
  - { expect: ACK, at: alice }
  - { use: hang-up, with: { users: [dispatcher, alice] } }
  - wait: ${timers.channel} + ${timers.quiet}
steps:
  - { send: INVITE, from: bob, to: fire }
  - expect: INVITE
    at: [alice, dispatcher]
    info: { emergency-ind: { not: true }, imminentperil-ind: { not: true }, mcptt-calling-user-id: "${bob.id}" }
    reply: 200
    proves: next-call
  - { expect: 200, at: bob }
