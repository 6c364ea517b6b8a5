contract: chat-answer
purpose: A controlling function's 200 to a member who joins a chat group.
proves: 24.379/10.1.2.4/chat
lines:
  refresher:
    says: Session-Expires names no refresher, or the caller.
    clause: TS 24.379 10.1.2.4.1.1 step 18
    request: { headers: { Supported: { contains: timer }, Session-Expires: { optional: { params: { refresher: absent } } } } }
    headers: { Session-Expires: { optional: { params: { refresher: { optional: uac } } } } }
  timer:
    says: Require has timer.
    clause: TS 24.379 10.1.2.4.1.1 step 19
    request: { headers: { Supported: { contains: timer } } }
    headers: { Require: { contains: timer } }
  contact:
    says: Contact has isfocus and both feature tags.
    clause: TS 24.379 10.1.2.4.1.1 step 20
    headers: { Contact: { params: { isfocus: present, +g.3gpp.mcptt: present, +g.3gpp.icsi-ref: { contains: "${icsi}" } } } }
  options:
    says: Supported has tdialog.
    clause: TS 24.379 10.1.2.4.1.1 step 21
    headers: { Supported: { contains: tdialog } }
