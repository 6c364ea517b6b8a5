contract: refusal
purpose: A failure response to an MCPTT request.
lines:
  forbidden:
    says: A warning that a right, a membership or a sound body is lacking comes with 403.
    clause: TS 24.379 6.3.3.1.17, 6.3.5.2, 6.6, 10.1.1.4.2
    status: { not: 403 }
    warning: { not: { one_of: [115, 116, 119, 120, 121, 139, 140, 150] } }
  not-found:
    says: A warning that the group is of the other kind comes with 404.
    clause: TS 24.379 6.3.5.2
    status: { not: 404 }
    warning: { not: { one_of: [117, 118] } }
  interval:
    says: An affiliation for a limited time is told to last for good.
    clause: TS 24.379 9.2.2.3.3 step 3
    status: 423
    request: { headers: { Event: presence } }
    headers: { Min-Expires: 4294967295 }
    proves: 24.379/9.2.2.3/refusals
