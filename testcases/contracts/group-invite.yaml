contract: group-invite
purpose: A controlling function's INVITE to a member of its group.
proves: 24.379/10.1.1.4/invite
lines:
  contact:
    says: Contact has isfocus and both feature tags.
    clause: TS 24.379 6.3.3.1.2 step 1
    headers: { Contact: { params: { isfocus: present, +g.3gpp.mcptt: present, +g.3gpp.icsi-ref: { contains: "${icsi}" } } } }
  accept-contact:
    says: Accept-Contact requires both feature tags explicitly.
    clause: TS 24.379 6.3.3.1.2 steps 2 and 4
    known: user-server
    headers:
      Accept-Contact:
        all:
          - params: { +g.3gpp.mcptt: present, require: present, explicit: present }
          - params: { +g.3gpp.icsi-ref: { contains: "${icsi}" }, require: present, explicit: present }
  service:
    says: P-Asserted-Service names the MCPTT service.
    clause: TS 24.379 6.3.3.1.2 step 3
    known: user-server
    headers: { P-Asserted-Service: "${icsi}" }
  timer:
    says: Supported has timer.
    clause: TS 24.379 6.3.3.1.2 step 7
    headers: { Supported: { contains: timer } }
  refresher:
    says: Session-Expires, if it is there, names no refresher.
    clause: TS 24.379 6.3.3.1.2 step 6
    known: user-server
    headers: { Session-Expires: { optional: { params: { refresher: absent } } } }
  server:
    says: It goes to the user's participating function.
    clause: TS 24.379 10.1.1.4.1.1 step 2
    uri: ${user-server}
  identity:
    says: It asserts the controlling function's identity.
    clause: TS 24.379 10.1.1.4.1.1 step 3
    headers: { P-Asserted-Identity: "${own-server}" }
  parties:
    says: It names a member and a group.
    clause: TS 24.379 10.1.1.4.1.1 step 4
    info: { mcptt-request-uri: present, mcptt-calling-group-id: present }
  group:
    says: It names the group that was called.
    clause: TS 24.379 10.1.1.4.1.1 step 4b
    info: { mcptt-calling-group-id: "${group}" }
  caller:
    says: It names the user who called.
    clause: TS 24.379 6.3.3.1.2 step 11
    info: { mcptt-calling-user-id: "${caller}" }
  session-type:
    says: Its session type is that of the group.
    clause: TS 24.379 6.3.3.1.2 step 11
    info: { session-type: "${group-kind}" }
  speech:
    says: It offers speech.
    clause: TS 24.379 10.1.1.4.1.1 step 5
    sdp: { speech: present }
  floor:
    says: It offers floor control if the caller did.
    clause: TS 24.379 6.3.3.1.1 step 1b
    request: { sdp: { floor: present } }
    sdp: { floor: present }
  alert-indicator:
    says: An emergency call says whether there is an alert.
    clause: TS 24.379 10.1.1.4.1.1 step 6b
    where: { info: { emergency-ind: true } }
    info: { alert-ind: present }
    proves: 24.379/6.3.3.1/emergency-call
  organisation:
    says: An alert comes with its sender's organisation.
    clause: TS 24.379 6.3.3.1.12 step 3
    where: { info: { alert-ind: true } }
    info: { mc-org: "${caller-organisation}" }
    proves: 24.379/6.3.3.1/emergency-call
  location:
    says: An alert comes with the location that its sender gave.
    clause: TS 24.379 6.3.3.1.12 step 4
    where: { info: { alert-ind: true } }
    request: { parts: { contains: application/vnd.3gpp.mcptt-location-info+xml } }
    parts: { contains: application/vnd.3gpp.mcptt-location-info+xml }
    proves: 24.379/6.3.3.1/emergency-call
