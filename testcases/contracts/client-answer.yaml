contract: client-answer
purpose: A participating function's 200 to the INVITE of a client that has registered with the device.
lines:
  timer:
    says: Require has timer.
    clause: TS 24.379 6.3.2.1.5.2 step 1
    request: { headers: { Supported: { contains: timer } } }
    headers: { Require: { contains: timer } }
  refresher:
    says: Session-Expires has the client refresh the session, unless the INVITE chose.
    clause: TS 24.379 6.3.2.1.5.2 step 2
    request: { headers: { Supported: { contains: timer }, Session-Expires: { optional: { params: { refresher: absent } } } } }
    headers: { Session-Expires: { params: { refresher: uac } } }
  contact:
    says: Contact has isfocus and both feature tags.
    clause: TS 24.379 6.3.2.1.5.2 step 3
    headers: { Contact: { params: { isfocus: present, +g.3gpp.mcptt: present, +g.3gpp.icsi-ref: { contains: "${icsi}" } } } }
  options:
    says: Supported has tdialog and norefersub.
    clause: TS 24.379 6.3.2.1.5.2 steps 4 and 5
    headers: { Supported: { contains: [tdialog, norefersub] } }
