contract: radio-answer
purpose: A participating function's 200 for a radio that is called, alone or in a group.
lines:
  timer:
    says: Require has timer.
    clause: TS 24.379 6.3.2.2.4.2 step 1
    request: { headers: { Supported: { contains: timer } } }
    headers: { Require: { contains: timer } }
    proves: [24.379/6.3.2.2.4.2/answer]
  refresher:
    says: Session-Expires has the device refresh the session, unless the INVITE chose.
    clause: TS 24.379 6.3.2.2.4.2 step 2
    known: own-server
    request: { headers: { Supported: { contains: timer }, Session-Expires: { optional: { params: { refresher: absent } } } } }
    headers: { Session-Expires: { params: { refresher: uas } } }
    proves: [24.379/6.3.2.2.4.2/answer]
  contact:
    says: Contact has both feature tags.
    clause: TS 24.379 6.3.2.2.4.2 step 3
    headers: { Contact: { params: { +g.3gpp.mcptt: present, +g.3gpp.icsi-ref: { contains: "${icsi}" } } } }
    proves: [24.379/6.3.2.2.4.2/answer]
  options:
    says: Supported has tdialog.
    clause: TS 24.379 6.3.2.2.4.2 step 4
    known: own-server
    headers: { Supported: { contains: tdialog } }
    proves: [24.379/6.3.2.2.4.2/answer]
  identity:
    says: It asserts an identity.
    clause: TS 24.379 6.3.2.2.5.2
    known: own-server
    headers: { P-Asserted-Identity: present }
    proves: [24.379/6.3.2.2.4.2/answer]
  # Before Release 18 it was the user's public identity, which the profile does not have.
  own-identity:
    says: That identity is the participating function's or the radio's.
    clause: TS 24.379 6.3.2.2.5.2
    headers: { P-Asserted-Identity: { optional: { one_of: ["${own-server}", "${user}"] } } }
    proves: 24.379/6.3.2.1.3/own-identity
