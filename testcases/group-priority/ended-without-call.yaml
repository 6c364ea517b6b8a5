id: group-priority/ended-without-call
purpose: With no call running, only the MESSAGE of a user with the right ends the group's emergency.
clause: 24.379/12.1.3.3
needs: [controlling-role, emergency-call, lasting-group-priority]
matrix:
  sender:
    authorised: { requirement: cancel, value: { optional: { contains: "${priority.normal}" } } }
    unauthorised: { requirement: refused, value: { contains: "${priority.emergency}" } }
unless: radio in ${fire.affiliated}
given:
  - { use: priority-without-call, with: { group: fire, kind: emergency } }
  - { use: affiliate, with: { group: fire, users: [carol] } }
steps:
  - if: ${sender} == authorised
    steps:
      - { send: MESSAGE, from: dispatcher, to: fire, info: &ended { emergency-ind: false } }
      - any_order:
          - { expect: 200, at: dispatcher, proves: cancel }
          - { expect: MESSAGE, at: dispatcher, where: { info: { emergency-ind-rcvd: true } }, info: *ended, proves: cancel }
          - expect: MESSAGE
            at: [alice, bob, carol]
            where: { info: *ended }
            info: { mcptt-calling-user-id: "${dispatcher.id}" }
            proves: cancel
  - if: ${sender} == unauthorised
    steps:
      - { send: MESSAGE, from: carol, to: fire, info: *ended }
      - { use: turned-away, with: { user: carol, status: 403, info: { emergency-ind: true }, proves: 24.379/12.1.3.3/refused } }
  - { send: INVITE, from: bob, to: fire }
  - { expect: INVITE, at: alice, headers: { Resource-Priority: "${value}" }, reply: 200, proves: "${requirement}" }
  - { expect: 200, at: bob }
