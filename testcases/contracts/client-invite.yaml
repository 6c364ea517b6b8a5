contract: client-invite
purpose: A participating function's INVITE to a client that has registered with the device.
lines:
  refresher:
    says: Session-Expires names no refresher, or the caller.
    clause: TS 24.379 6.3.2.2.3 step 2
    headers: { Session-Expires: { optional: { params: { refresher: { optional: uac } } } } }
  options:
    says: Supported has tdialog and norefersub.
    clause: TS 24.379 6.3.2.2.3 steps 5 and 6
    headers: { Supported: { contains: [tdialog, norefersub] } }
    severity: warning
  timer:
    says: Supported has timer.
    clause: TS 24.379 6.3.2.2.3 step 3
    headers: { Supported: { contains: timer } }
  contact:
    says: Contact has isfocus and both feature tags.
    clause: TS 24.379 6.3.2.2.3 step 4
    headers: { Contact: { params: { isfocus: present, +g.3gpp.mcptt: present, +g.3gpp.icsi-ref: { contains: "${icsi}" } } } }
  accept-contact:
    says: Accept-Contact requires both feature tags explicitly.
    clause: TS 24.379 6.3.2.2.3 step 1
    headers:
      Accept-Contact:
        all:
          - params: { +g.3gpp.mcptt: present, require: present, explicit: present }
          - params: { +g.3gpp.icsi-ref: { contains: "${icsi}" }, require: present, explicit: present }
  identity:
    says: It asserts an identity.
    clause: TS 24.379 6.3.2.2.5.2 step 6
    headers: { P-Asserted-Identity: present }
  session-type:
    says: It has a session type.
    clause: TS 24.379 6.3.2.2.3 step 8
    info: { session-type: present }
  speech:
    says: It offers speech.
    clause: TS 24.379 6.3.2.2.1
    sdp: { speech: present }
