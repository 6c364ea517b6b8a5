contract: receipt
purpose: A controlling function's MESSAGE that confirms an alert or a cancel to its sender.
proves: 24.883/112.1.3.2/2g
lines:
  accept-contact:
    says: Accept-Contact requires both feature tags explicitly.
    clause: TS 24.379 6.3.3.1.20 steps 2 and 3
    headers:
      Accept-Contact:
        all:
          - params: { +g.3gpp.mcptt: present, require: present, explicit: present }
          - params: { +g.3gpp.icsi-ref: { contains: "${icsi}" }, require: present, explicit: present }
  server:
    says: It goes to the user's participating function.
    clause: TS 24.379 6.3.3.1.20 step 4
    uri: ${user-server}
  identity:
    says: It asserts the controlling function's identity.
    clause: TS 24.379 6.3.3.1.20 step 5
    headers: { P-Asserted-Identity: "${own-server}" }
  sender:
    says: It names the user who sent the request.
    clause: TS 24.379 6.3.3.1.20 step 6
    info: { mcptt-request-uri: "${caller}" }
  # Release 18 confirms an emergency cancel without a call by `emergency-ind-rcvd`.
  received:
    says: It says that the request was received.
    clause: TR 24.883 112.1.3.2 step 2h
    where: { info: { emergency-ind-rcvd: absent } }
    info: { alert-ind-rcvd: true }
    proves: 24.883/112.1.3.2/2h
  client:
    says: It repeats the request's client ID.
    clause: TR 24.883 112.1.3.2 step 2i
    info: { mcptt-client-id: "${caller-client}" }
    proves: 24.883/112.1.3.2/2i
