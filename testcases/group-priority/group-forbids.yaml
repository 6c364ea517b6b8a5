id: group-priority/group-forbids
purpose: A user with every right is refused ${deed} in a group that does not allow it.
needs: [controlling-role, call-restrictions, "${feature}"]
matrix:
  kind:
    emergency:
      { deed: an emergency, feature: emergency-call, request: INVITE,
        asked: { emergency-ind: true, alert-ind: false }, told: { emergency-ind: false, alert-ind: false } }
    imminent-peril:
      { deed: imminent peril, feature: imminent-peril, request: INVITE,
        asked: { imminentperil-ind: true }, told: { imminentperil-ind: false } }
    alert: { deed: an alert, feature: emergency-alert, request: MESSAGE, asked: { alert-ind: true }, told: { alert-ind: false } }
given:
  - { use: affiliate, with: { group: routine, users: [dispatcher, bob] } }
steps:
  - { send: "${request}", from: dispatcher, to: routine, info: "${asked}" }
  - { use: turned-away, with: { user: dispatcher, status: 403, info: "${told}", proves: &row 24.379/6.3.3.1.13/group-forbids } }
  - if: ${request} == INVITE
    steps:
      - { use: group-call, with: { group: routine, caller: dispatcher, joined: [bob] } }
      - { send: re-INVITE, from: dispatcher, info: "${asked}" }
      - { expect: 403, at: dispatcher, info: "${told}", proves: *row }
