id: group-owner/implicit
purpose: A member who is not affiliated is served, and becomes affiliated, by ${deed}.
clause: 24.379/9.2.2.3.7
needs: [controlling-role, affiliation, "${feature}"]
matrix:
  by:
    emergency:
      { deed: an emergency call, feature: emergency-call, group: fire, request: INVITE, told: INVITE,
        asked: { emergency-ind: true, alert-ind: false }, served: 24.379/10.1.1.4.2/urgent-affiliates }
    imminent-peril:
      { deed: an imminent peril call, feature: imminent-peril, group: fire, request: INVITE, told: INVITE,
        asked: { imminentperil-ind: true }, served: 24.379/10.1.1.4.2/urgent-affiliates }
    alert:
      { deed: an alert, feature: emergency-alert, group: fire, request: MESSAGE, told: MESSAGE,
        asked: { alert-ind: true }, served: 24.379/12.1.3.1/not-affiliated }
    chat: { deed: joining a chat group, feature: chat-group, group: ops, request: INVITE, told: ~, asked: ~, served: implicit }
unless: dispatcher in ${group.affiliated}
given:
  - { use: not-affiliated, with: { group: "${group}", user: dispatcher } }
  - { use: affiliate, with: { group: "${group}", users: [alice, bob] }, if: "${told}" }
  - { use: cancel-afterwards, with: { group: fire, user: dispatcher }, if: "${by} == alert" }
  - { use: end-priority-afterwards, with: { group: fire, user: dispatcher, kind: "${by}" } }
  - { use: watch-affiliation, with: { group: "${group}", user: dispatcher } }
steps:
  - { send: "${request}", from: dispatcher, to: "${group}", info: "${asked}" }
  - any_order:
      - { expect: "${told}", at: [alice, bob], reply: 200, proves: "${served}", if: "${told}" }
      - { expect: 200, at: dispatcher, proves: "${served}" }
  - expect: NOTIFY
    at: dispatcher
    where: { xml: { type: application/pidf+xml, paths: { "presence/tuple/status/pres:affiliation": present } } }
    xml: { type: application/pidf+xml, paths: { "presence/tuple/status/pres:affiliation/@client": { contains: "${dispatcher.client}" } } }
    proves: [implicit, "${served}"]
