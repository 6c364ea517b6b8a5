id: group-owner/publish-refused
purpose: A PUBLISH for a group that does not exist, or without Expires, is refused.
clause: 24.379/9.2.2.3.3
needs: [controlling-role, affiliation]
matrix:
  reason: [unknown-group, no-expires]
given:
  - { use: leave-afterwards, with: { group: fire, user: dave } }
steps:
  - if: ${reason} == unknown-group
    steps:
      - use: publish-as
        with: { group: fire, user: dave, entity: &unknown "sip:no-such-group@${domains.iwf}", info: { mcptt-request-uri: *unknown } }
      - { expect: 403, at: dave, proves: unknown-group }
  - if: ${reason} == no-expires
    steps:
      - { use: publish-as, with: { group: fire, user: dave, expires: absent } }
      - { expect: 423, at: dave, headers: { Min-Expires: 4294967295 }, proves: expiry }
      - { use: publish, with: { group: fire, user: dave } }
      - { expect: 200, at: dave, headers: { Expires: { range: [1, 4294967295] } }, proves: expiry }
