contract: onward-invite
purpose: A non-controlling function's INVITE to the controlling function of the temporary group.
proves: [24.883/110.1.1.5.5/8, 24.379/6.3.4.1.4/invite]
lines:
  server:
    says: It goes to the temporary group's controlling function.
    clause: TR 24.883 110.1.1.5.5 step 9
    uri: ${temporary-server}
  contact:
    says: Contact has both feature tags.
    clause: TS 24.379 6.3.4.1.4 step 1
    headers: { Contact: { params: { +g.3gpp.mcptt: present, +g.3gpp.icsi-ref: { contains: "${icsi}" } } } }
  # In the TR, `isfocus` marks an INVITE for the non-controlling function, so one from it may lack that.
  focus:
    says: Contact has isfocus.
    clause: TS 24.379 6.3.4.1.4 step 1
    headers: { Contact: { params: { isfocus: present } } }
    proves: 24.379/6.3.4.1.4/focus
  service:
    says: P-Asserted-Service names the MCPTT service.
    clause: TS 24.379 6.3.4.1.4 step 2
    headers: { P-Asserted-Service: "${icsi}" }
  session-type:
    says: Its session type is that of a group.
    clause: TS 24.379 6.3.4.1.4 step 4a
    info: { session-type: { one_of: [prearranged, chat] } }
  # The TR builds this INVITE in a clause of its own, which may name either group.
  called:
    says: It is for the temporary group or the regrouped one.
    clause: TS 24.379 6.3.4.1.4 step 4b
    info: { mcptt-request-uri: { one_of: ["${temporary-group}", "${group}"] } }
  group:
    says: It names the regrouped group as the one that calls.
    clause: TS 24.379 6.3.4.1.4 step 4c
    where: { info: { mcptt-request-uri: "${temporary-group}" } }
    info: { mcptt-calling-group-id: "${group}" }
  caller:
    says: It names the user who called.
    clause: TS 24.379 6.3.4.1.4 step 4d
    info: { mcptt-calling-user-id: "${caller}" }
  identity:
    says: It asserts the non-controlling function's identity.
    clause: TS 24.379 6.3.4.1.4 step 5
    headers: { P-Asserted-Identity: "${own-server}" }
  refresher:
    says: Session-Expires, if it is there, names no refresher.
    clause: TS 24.379 6.3.4.1.4 step 6
    headers: { Session-Expires: { optional: { params: { refresher: absent } } } }
  timer:
    says: Supported has timer.
    clause: TS 24.379 6.3.4.1.4 step 7
    headers: { Supported: { contains: timer } }
  speech:
    says: It offers speech.
    clause: TR 24.883 110.1.1.5.5 step 8
    sdp: { speech: present }
  floor:
    says: It offers floor control if the caller did.
    clause: TS 24.379 6.3.4.1.1
    request: { sdp: { floor: present } }
    sdp: { floor: present }
    proves: 24.379/6.3.4.1.1/floor
