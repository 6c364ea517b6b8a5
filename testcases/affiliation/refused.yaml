id: affiliation/refused
purpose: A PUBLISH for someone who is no member, or for a limited time, is refused.
clause: 24.379/9.2.2.3
needs: [controlling-role, affiliation]
matrix:
  reason:
    not-a-member: { user: outsider, expires: 4294967295, status: 403 }
    too-brief: { user: dave, expires: 3600, status: 423 }
given:
  - { use: leave-afterwards, with: { group: fire, user: "${user}" } }
steps:
  - { use: publish, with: { group: fire, user: "${user}", expires: "${expires}" } }
  - { expect: "${status}", at: "${user}", proves: refusals }
