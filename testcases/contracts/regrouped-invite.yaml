contract: regrouped-invite
purpose: A non-controlling function's INVITE to a member of its regrouped group.
proves: 24.883/110.1.1.5.5/ok-5
lines:
  contact:
    says: Contact has isfocus and both feature tags.
    clause: TS 24.379 6.3.4.1.2 step 1
    headers: { Contact: { params: { isfocus: present, +g.3gpp.mcptt: present, +g.3gpp.icsi-ref: { contains: "${icsi}" } } } }
  accept-contact:
    says: Accept-Contact requires both feature tags explicitly.
    clause: TS 24.379 6.3.4.1.2 steps 2 and 4
    known: user-server
    headers:
      Accept-Contact:
        all:
          - params: { +g.3gpp.mcptt: present, require: present, explicit: present }
          - params: { +g.3gpp.icsi-ref: { contains: "${icsi}" }, require: present, explicit: present }
  service:
    says: P-Asserted-Service names the MCPTT service.
    clause: TS 24.379 6.3.4.1.2 step 3
    known: user-server
    headers: { P-Asserted-Service: "${icsi}" }
  timer:
    says: Supported has timer.
    clause: TS 24.379 6.3.4.1.2 step 11
    headers: { Supported: { contains: timer } }
  refresher:
    says: Session-Expires, if it is there, names no refresher.
    clause: TS 24.379 6.3.4.1.2 step 10
    known: user-server
    headers: { Session-Expires: { optional: { params: { refresher: absent } } } }
  server:
    says: It goes to the user's participating function.
    clause: TS 24.379 6.3.4.1.2 step 5
    uri: ${user-server}
  identity:
    says: It asserts the non-controlling function's identity.
    clause: TS 24.379 6.3.4.1.2 step 8
    headers: { P-Asserted-Identity: "${own-server}" }
  member:
    says: It names a member.
    clause: TS 24.379 6.3.4.1.2 step 7
    info: { mcptt-request-uri: present }
  caller:
    says: It names the user who called.
    clause: TS 24.379 6.3.4.1.2 step 6
    info: { mcptt-calling-user-id: "${caller}" }
  # Only Release 18 is known to ask for the temporary group.
  group:
    says: It names the temporary group or the regrouped one.
    clause: TS 24.379 6.3.4.1.2 step 6a
    info: { mcptt-calling-group-id: { one_of: ["${group}", "${temporary-group}"] } }
  session-type:
    says: Its session type is that of the group.
    clause: TS 24.379 6.3.4.1.2 step 6
    info: { session-type: "${group-kind}" }
  speech:
    says: It offers speech.
    clause: TS 24.379 10.1.1.5.1 step 2
    sdp: { speech: present }
  floor:
    says: It offers floor control if the caller did.
    clause: TS 24.379 6.3.4.1.1
    request: { sdp: { floor: present } }
    sdp: { floor: present }
    proves: 24.379/6.3.4.1.1/floor
