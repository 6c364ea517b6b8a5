id: group-owner/subscribe-refused
purpose: A subscription for an unknown group, a non-member or a limited time is refused.
clause: 24.379/9.2.2.3.4
needs: [controlling-role, affiliation]
matrix:
  reason:
    unknown-group: { user: dave, named: "sip:no-such-group@${domains.iwf}", expires: 4294967295, status: 403, least: ~ }
    not-a-member: { user: outsider, named: ~, expires: 4294967295, status: 403, least: ~ }
    too-brief: { user: dave, named: ~, expires: 3600, status: 423, least: 4294967295 }
    no-expires: { user: dave, named: ~, expires: absent, status: 423, least: 4294967295 }
steps:
  - send: SUBSCRIBE
    from: ${user}
    to: fire
    headers: { Event: presence, Expires: "${expires}", Accept: application/pidf+xml }
    info: { mcptt-request-uri: "${named}" }
    parts: { type: application/simple-filter+xml, file: bodies/affiliation-filter.xml }
  - { expect: "${status}", at: "${user}", headers: { Min-Expires: "${least}" }, proves: refusals }
