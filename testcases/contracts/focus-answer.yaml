contract: focus-answer
purpose: A controlling function's 200 to a member who begins or joins a prearranged group call.
proves: 24.379/10.1.1.4/answer
lines:
  refresher:
    says: Session-Expires has the caller refresh the session.
    clause: TS 24.379 6.3.3.2.3.2 step 2
    request: { headers: { Supported: { contains: timer }, Session-Expires: { optional: { params: { refresher: absent } } } } }
    headers: { Session-Expires: { params: { refresher: uac } } }
  timer:
    says: Require has timer.
    clause: TS 24.379 6.3.3.2.3.2 step 3
    request: { headers: { Supported: { contains: timer } } }
    headers: { Require: { contains: timer } }
  identity:
    says: It asserts the controlling function's identity.
    clause: TS 24.379 6.3.3.2.3.2 step 4
    headers: { P-Asserted-Identity: "${own-server}" }
  contact:
    says: Contact has isfocus and both feature tags.
    clause: TS 24.379 6.3.3.2.3.2 step 6
    headers: { Contact: { params: { isfocus: present, +g.3gpp.mcptt: present, +g.3gpp.icsi-ref: { contains: "${icsi}" } } } }
  options:
    says: Supported has tdialog, norefersub, explicitsub and nosub.
    clause: TS 24.379 6.3.3.2.3.2 steps 8 to 10
    known: own-server
    headers: { Supported: { contains: [tdialog, norefersub, explicitsub, nosub] } }
