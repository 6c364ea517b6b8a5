contract: radio-message
purpose: A participating function's MESSAGE with a radio's alert or cancel, to a group of the MCPTT system.
proves: 24.379/12.1.2.1/alert
lines:
  server:
    says: It goes to the group's controlling function.
    clause: TS 24.379 12.1.2.1 step 7
    uri: ${group-server}
  accept-contact:
    says: Accept-Contact has the service identifier, without which the controlling function refuses it.
    clause: TS 24.379 12.1.3.1 step 2
    headers: { Accept-Contact: { params: { +g.3gpp.icsi-ref: { contains: "${icsi}" } } } }
  identity:
    says: It asserts an identity.
    clause: TS 24.379 12.1.2.1 step 11
    headers: { P-Asserted-Identity: present }
  # Before Release 18 it was the user's public identity, which the profile does not have.
  own-identity:
    says: That identity is the participating function's or the radio's.
    clause: TS 24.379 12.1.2.1 step 11
    headers: { P-Asserted-Identity: { optional: { one_of: ["${own-server}", "${caller}"] } } }
    proves: 24.379/6.3.2.1.3/own-identity
  group:
    says: It names the group that the radio chose.
    clause: TS 24.379 12.1.1.1 step 4a
    info: { mcptt-request-uri: "${group}" }
  caller:
    says: It names the radio.
    clause: TS 24.379 12.1.2.1 step 9
    info: { mcptt-calling-user-id: "${caller}" }
  # The cancel of an emergency in 12.1.1.5 has none.
  client:
    says: An alert and its cancel have a client ID.
    clause: TS 24.379 12.1.1.1 step 4c, 12.1.1.2 step 4c
    where: { info: { alert-ind: present, emergency-ind: absent } }
    info: { mcptt-client-id: present }
  affiliated-client:
    says: That client ID is the one that was published for the radio.
    clause: TS 24.379 6.3.6 step 3
    info: { mcptt-client-id: { optional: "${caller-client}" } }
