contract: radio-invite
purpose: A participating function's INVITE for a radio that calls a group of the MCPTT system.
proves: 24.379/10.1.1.3/originate
lines:
  server:
    says: It goes to the group's controlling function.
    clause: TS 24.379 10.1.1.3.1.1
    uri: ${group-server}
  accept-contact:
    says: Accept-Contact has both feature tags.
    clause: TS 24.379 10.1.1.4.2 step 3
    headers:
      Accept-Contact:
        all:
          - params: { +g.3gpp.mcptt: present }
          - params: { +g.3gpp.icsi-ref: { contains: "${icsi}" } }
  refresher:
    says: Session-Expires names no refresher, or the caller.
    clause: TS 24.379 6.3.2.1.3 step 2
    headers: { Session-Expires: { optional: { params: { refresher: { optional: uac } } } } }
    proves: [24.379/10.1.1.3/originate, 24.379/6.3.2.1.3/headers]
  timer:
    says: Supported has timer.
    clause: TS 24.379 6.3.2.1.3 step 3
    headers: { Supported: { contains: timer } }
    proves: [24.379/10.1.1.3/originate, 24.379/6.3.2.1.3/headers]
  identity:
    says: It asserts an identity.
    clause: TS 24.379 6.3.2.1.3 step 4
    headers: { P-Asserted-Identity: present }
    proves: [24.379/10.1.1.3/originate, 24.379/6.3.2.1.3/headers]
  # Before Release 18 it was the user's public identity, which the profile does not have.
  own-identity:
    says: That identity is the participating function's or the radio's.
    clause: TS 24.379 6.3.2.1.3 step 4
    headers: { P-Asserted-Identity: { optional: { one_of: ["${own-server}", "${caller}"] } } }
    proves: 24.379/6.3.2.1.3/own-identity
  contact:
    says: Contact has the MCPTT feature tag, and no isfocus.
    clause: TS 24.379 6.3.2.1.3 step 5
    headers: { Contact: { params: { +g.3gpp.mcptt: present, isfocus: absent } } }
    proves: [24.379/10.1.1.3/originate, 24.379/6.3.2.1.3/headers]
  service:
    says: P-Asserted-Service names the MCPTT service.
    clause: TS 24.379 6.3.2.1.3 step 6
    headers: { P-Asserted-Service: "${icsi}" }
    proves: [24.379/10.1.1.3/originate, 24.379/6.3.2.1.3/headers]
  group:
    says: It names the group that the radio called.
    clause: TS 24.379 6.3.2.1.3 step 8
    info: { mcptt-request-uri: "${group}" }
  session-type:
    says: Its session type is that of the group.
    clause: TS 24.379 6.3.2.1.3 step 8
    info: { session-type: "${group-kind}" }
  caller:
    says: It names the radio that calls.
    clause: TS 24.379 10.1.1.3.1.1
    info: { mcptt-calling-user-id: "${caller}" }
  client:
    says: It has a client ID, without which the radio does not count as affiliated.
    clause: TS 24.379 6.3.6 step 3
    info: { mcptt-client-id: present }
    proves: [24.379/10.1.1.3/originate, 24.379/10.1.1.3.1.1/client-id]
  affiliated-client:
    says: That client ID is the one that was published for the radio.
    clause: TS 24.379 6.3.6 step 3
    info: { mcptt-client-id: { optional: "${caller-client}" } }
    proves: [24.379/10.1.1.3/originate, 24.379/10.1.1.3.1.1/client-id]
  alert-indicator:
    says: An emergency call says whether there is an alert, and nothing of imminent peril.
    clause: TS 24.379 6.3.3.1.17
    where: { info: { emergency-ind: true } }
    info: { alert-ind: present, imminentperil-ind: absent }
    proves: [24.379/10.1.1.3/originate, 24.379/6.2.8.1.1/emergency-from-radio]
  peril-alone:
    says: An imminent peril call has no other indicator.
    clause: TS 24.379 6.3.3.1.17
    where: { info: { imminentperil-ind: true } }
    info: { emergency-ind: absent, alert-ind: absent }
    proves: 24.379/6.2.8.1.9/peril-from-radio
  no-answer-mode:
    says: A prearranged call does not say how it is to be answered.
    clause: TS 24.379 10.1.1.3.1.1
    where: { info: { session-type: prearranged } }
    headers: { Answer-Mode: absent, Priv-Answer-Mode: absent }
    proves: 24.379/10.1.1.3.1.1/no-answer-mode
  speech:
    says: It offers speech.
    clause: TS 24.379 6.3.2.1.1.1
    sdp: { speech: present }
