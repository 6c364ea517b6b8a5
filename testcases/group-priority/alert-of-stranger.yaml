id: group-priority/alert-of-stranger
purpose: An alert from someone who is no member is refused, ${having} the right to raise one.
needs: [controlling-role, emergency-alert, "${feature}"]
matrix:
  having: { without: { user: outsider, feature: ~, number: ~ }, with: { user: no-joiner, feature: call-restrictions, number: 120 } }
given:
  - { use: affiliate, with: { group: fire, users: [bob] } }
  - { use: cancel-afterwards, with: { group: fire, user: "${user}" } }
steps:
  - { send: MESSAGE, from: "${user}", to: fire, info: { alert-ind: true } }
  - { use: turned-away, with: { user: "${user}", status: 403, warning: "${number}", proves: 24.379/12.1.3.1/not-affiliated } }
