contract: notification
purpose: A controlling function's MESSAGE that tells a member of an alert, an emergency or imminent peril, or of its end.
proves: 24.883/112.1.3.2/2c-i
lines:
  accept-contact:
    says: Accept-Contact requires both feature tags explicitly.
    clause: TS 24.379 6.3.3.1.11 steps 2 and 3
    headers:
      Accept-Contact:
        all:
          - params: { +g.3gpp.mcptt: present, require: present, explicit: present }
          - params: { +g.3gpp.icsi-ref: { contains: "${icsi}" }, require: present, explicit: present }
  server:
    says: It goes to the user's participating function.
    clause: TS 24.379 6.3.3.1.11 step 4
    uri: ${user-server}
  identity:
    says: It asserts the controlling function's identity.
    clause: TS 24.379 6.3.3.1.11 step 5
    headers: { P-Asserted-Identity: "${own-server}" }
  service:
    says: P-Asserted-Service names the MCPTT service.
    clause: TS 24.379 6.3.3.1.11 step 6
    known: user-server
    headers: { P-Asserted-Service: "${icsi}" }
  parties:
    says: It names a member and a group.
    clause: TS 24.379 6.3.3.1.11 steps 7 and 8
    info: { mcptt-request-uri: present, mcptt-calling-group-id: present }
  group:
    says: It names the group whose state has changed.
    clause: TS 24.379 6.3.3.1.11 step 8
    info: { mcptt-calling-group-id: "${group}" }
  # Some of the procedures name nobody.
  caller:
    says: The user whom it names is the one who asked for the change.
    clause: TS 24.379 10.1.1.4.7, 12.1.3
    info: { mcptt-calling-user-id: { optional: "${caller}" } }
    proves: []
  sender:
    says: An alert names its sender.
    clause: TS 24.379 12.1.3.1 step 4b
    where: { info: { alert-ind: true, emergency-ind: absent } }
    info: { mcptt-calling-user-id: "${caller}" }
    proves: 24.379/12.1.3.1/notification
  organisation:
    says: An alert comes with its sender's organisation.
    clause: TS 24.379 6.3.3.1.12 step 3
    where: { info: { alert-ind: true, emergency-ind: absent } }
    info: { mc-org: "${caller-organisation}" }
    proves: 24.379/12.1.3.1/notification
  location:
    says: An alert comes with the location that its sender gave.
    clause: TS 24.379 6.3.3.1.12 step 4
    where: { info: { alert-ind: true, emergency-ind: absent } }
    request: { parts: { contains: application/vnd.3gpp.mcptt-location-info+xml } }
    parts: { contains: application/vnd.3gpp.mcptt-location-info+xml }
    proves: 24.379/12.1.3.1/notification
