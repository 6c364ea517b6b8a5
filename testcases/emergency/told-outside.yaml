id: emergency/told-outside
purpose: Affiliated members outside the call are told when a re-INVITE begins ${state}, and when one ends it.
clause: 24.379/6.3.3.1
needs: [controlling-role, "${feature}"]
matrix:
  kind:
    emergency:
      { state: an emergency, feature: emergency-call, asked: { emergency-ind: true, alert-ind: false },
        begun: { emergency-ind: true }, ended: { emergency-ind: false }, step: 24.379/10.1.1.4.7/told-outside }
    imminent-peril:
      { state: imminent peril, feature: imminent-peril, asked: { imminentperil-ind: true },
        begun: { imminentperil-ind: true }, ended: { imminentperil-ind: false }, step: 24.379/10.1.1.4.8/told-outside }
given:
  - { use: group-call, with: { group: fire, caller: alice, joined: [dispatcher], outside: [bob, carol] } }
  - { use: end-priority-afterwards, with: { group: fire, user: alice, kind: "${kind}" } }
steps:
  - { send: re-INVITE, from: alice, info: "${asked}" }
  - any_order:
      - { expect: 200, at: alice }
      - { expect: re-INVITE, at: dispatcher, where: { info: "${begun}" }, reply: 200 }
      - { expect: MESSAGE, at: [bob, carol], info: "${begun}", proves: [told-outside, "${step}"] }
  - { expect: ACK, at: dispatcher }
  - { send: re-INVITE, from: dispatcher, info: "${ended}" }
  - any_order:
      - { expect: 200, at: dispatcher }
      - { expect: MESSAGE, at: [bob, carol], info: "${ended}", proves: [told-outside, "${step}"] }
  - { never: MESSAGE, at: dave, proves: told-outside }
