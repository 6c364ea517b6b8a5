contract: client-message
purpose: A participating function's MESSAGE to a client that has registered with the device.
lines:
  accept-contact:
    says: Accept-Contact has the MCPTT service identifier.
    clause: TS 24.379 6.3.2.2.11 step 1
    headers: { Accept-Contact: { params: { +g.3gpp.icsi-ref: { contains: "${icsi}" } } } }
  identity:
    says: It asserts an identity.
    clause: TS 24.379 6.3.2.2.11 step 4
    headers: { P-Asserted-Identity: present }
