contract: private-invite
purpose: A controlling function's INVITE for a radio's private call.
proves: 24.883/111.1.1.4.1/1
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
  session-type:
    says: Its session type is private.
    clause: TS 24.379 6.3.3.1.2 step 11
    info: { session-type: private }
  # The TR has no such step, and releases differ on whose identity it is.
  identity:
    says: It asserts an identity.
    clause: TS 24.379 11.1.1.4.1 step 6
    headers: { P-Asserted-Identity: present }
    proves: 24.379/11.1.1.4.1/identity
  caller:
    says: It names the radio that calls.
    clause: TR 24.883 111.1.1.4.1 step 2
    info: { mcptt-calling-user-id: "${caller}" }
    proves: 24.883/111.1.1.4.1/2
  alert-indicator:
    says: An emergency call says whether there is an alert.
    clause: TR 24.883 111.1.1.4.1 step 3
    where: { info: { emergency-ind: true } }
    info: { alert-ind: present }
    proves: 24.883/111.1.1.4.1/3c
  organisation:
    says: An alert comes with its sender's organisation.
    clause: TR 24.883 111.1.1.4.1 step 3b
    where: { info: { alert-ind: true } }
    info: { mc-org: "${caller-organisation}" }
    proves: 24.883/111.1.1.4.1/3b
  callee:
    says: It names the user who is called.
    clause: TR 24.883 111.1.1.4.1 step 4
    info: { mcptt-request-uri: "${user}" }
    proves: 24.883/111.1.1.4.1/4
  server:
    says: It goes to the user's participating function.
    clause: TR 24.883 111.1.1.4.1 step 5
    uri: ${user-server}
    proves: 24.883/111.1.1.4.1/5
  speech:
    says: It offers speech.
    clause: TR 24.883 111.1.1.4.1 step 7
    sdp: { speech: present }
    proves: 24.883/111.1.1.4.1/7
