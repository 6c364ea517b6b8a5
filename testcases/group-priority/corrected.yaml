id: group-priority/corrected
purpose: In a chat group, a Resource-Priority that does not fit is corrected by 183, PRACK and UPDATE before the 200.
clause: 24.379/6.3.3.1.8
needs: [controlling-role, chat-group, "${feature}"]
matrix:
  request:
    call: { kind: emergency, feature: emergency-call, method: INVITE, user: alice, target: ops, asked: &emergency { emergency-ind: true, alert-ind: false }, raised: false, right: &high "${priority.emergency}" }
    upgrade: { kind: emergency, feature: emergency-call, method: re-INVITE, user: dispatcher, target: ~, asked: *emergency, raised: false, right: *high }
    joining: { kind: emergency, feature: emergency-call, method: INVITE, user: alice, target: ops, asked: ~, raised: true, right: *high }
    cancel: { kind: emergency, feature: emergency-call, method: re-INVITE, user: dispatcher, target: ~, asked: { emergency-ind: false }, raised: true, right: "${priority.normal}" }
    peril: { kind: imminent-peril, feature: imminent-peril, method: re-INVITE, user: dispatcher, target: ~, asked: { imminentperil-ind: true }, raised: false, right: "${priority.imminent-peril}" }
given:
  - { use: leave-afterwards, with: { group: ops, user: alice } }
  - { use: running-call, with: { group: ops, caller: dispatcher, joined: [bob] } }
  - { use: end-priority-afterwards, with: { group: ops, user: "${user}", kind: "${kind}" }, unless: "${raised}" }
  - { use: raise-priority, with: { group: ops, user: dispatcher, kind: emergency, joined: [bob] }, if: "${raised}" }
steps:
  - { send: "${method}", from: "${user}", to: "${target}", info: "${asked}", headers: { Resource-Priority: absent, Supported: [timer, 100rel] } }
  - expect: 183
    at: ${user}
    where: { headers: { Require: { contains: 100rel } } }
    sdp: { speech: present }
    checks:
      headers:
        P-Asserted-Identity: ${ops.controlling}
        Contact: { params: { isfocus: present, +g.3gpp.mcptt: present, +g.3gpp.icsi-ref: present } }
      proves: 24.379/6.3.3.2.3/options
    proves: update
  - { expect: UPDATE, at: "${user}", headers: { Resource-Priority: { contains: "${right}" } }, sdp: { speech: present }, proves: update }
  - { expect: 200, at: "${user}", proves: update }
