contract: constituent-answer
purpose: A non-controlling function's 200 to the controlling function of the temporary group.
proves: 24.379/6.3.4.2.2.2/answer
lines:
  # The TR has a clause of its own for this 200, and either refresher keeps the session up.
  refresher:
    says: Session-Expires has the caller refresh the session.
    clause: TS 24.379 6.3.4.2.2.2 step 2
    request: { headers: { Supported: { contains: timer }, Session-Expires: { optional: { params: { refresher: absent } } } } }
    headers: { Session-Expires: { params: { refresher: uac } } }
    proves: 24.379/6.3.4.2.2.2/refresher
  timer:
    says: Require has timer.
    clause: TS 24.379 6.3.4.2.2.2 step 3
    request: { headers: { Supported: { contains: timer } } }
    headers: { Require: { contains: timer } }
  identity:
    says: It asserts the non-controlling function's identity.
    clause: TS 24.379 6.3.4.2.2.2 step 4
    headers: { P-Asserted-Identity: "${own-server}" }
  contact:
    says: Contact has both feature tags.
    clause: TS 24.379 6.3.4.2.2.2 step 5
    headers: { Contact: { params: { +g.3gpp.mcptt: present, +g.3gpp.icsi-ref: { contains: "${icsi}" } } } }
  options:
    says: Supported has tdialog.
    clause: TS 24.379 6.3.4.2.2.2 step 7
    headers: { Supported: { contains: tdialog } }
  # The TR is not known to have this step.
  floor-state:
    says: It names the regrouped group, and says whether someone has the floor.
    clause: TS 24.379 6.3.4.2.2.2 step 8
    info: { mcptt-called-party-id: "${group}", floor-state: { one_of: [floor-idle, floor-taken] } }
    proves: 24.379/6.3.4.2.2.2/floor-state
