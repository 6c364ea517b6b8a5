id: group-priority/outlasts-call
purpose: A group stays in ${state} after its call, so an ordinary call invites the members with that priority.
clause: 24.379/10.1.1.4.1.1
needs: [controlling-role, lasting-group-priority, "${feature}", "${lasting}"]
matrix:
  kind:
    emergency: { state: emergency, feature: emergency-call, lasting: ~, value: "${priority.emergency}", told: ~ }
    imminent-peril:
      { state: imminent peril, feature: imminent-peril, lasting: lasting-imminent-peril, value: "${priority.imminent-peril}",
        told: { imminentperil-ind: true } }
unless: radio in ${fire.affiliated}
given:
  - { use: priority-without-call, with: { group: fire, kind: "${kind}" } }
steps:
  - { send: INVITE, from: bob, to: fire }
  - expect: INVITE
    at: [alice, dispatcher]
    headers: { Resource-Priority: { contains: "${value}" } }
    info: ${told}
    reply: 200
    proves: state-outlasts-call
  - { expect: 200, at: bob }
