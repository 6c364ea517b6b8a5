contract: subscribe
purpose: A SUBSCRIBE that asks the owner of a group in the MCPTT system for a radio's affiliation.
lines:
  server:
    says: It goes to the group's controlling function.
    clause: TS 24.379 9.2.2.2.7 step 1
    uri: ${group-server}
  parties:
    says: It names a group and a user.
    clause: TS 24.379 9.2.2.2.7 step 2
    info: { mcptt-request-uri: present, mcptt-calling-user-id: present }
  service:
    says: P-Asserted-Service names the MCPTT service.
    clause: TS 24.379 9.2.2.2.7 step 3
    headers: { P-Asserted-Service: "${icsi}" }
  event:
    says: Its event package is presence.
    clause: TS 24.379 9.2.2.3.4
    headers: { Event: presence }
  expires:
    says: It is for good, or for no time at all.
    clause: TS 24.379 9.2.2.2.7 steps 4 and 5
    headers: { Expires: { one_of: [4294967295, 0] } }
  accept:
    says: Accept has the presence document.
    clause: TS 24.379 9.2.2.2.7 step 6
    headers: { Accept: { contains: application/pidf+xml } }
  # Only Release 18 is known to ask for it.
  filter:
    says: It has a filter.
    clause: TS 24.379 9.2.2.2.7 step 7
    parts: { contains: application/simple-filter+xml }
    severity: warning
