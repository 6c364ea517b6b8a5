contract: radio-progress
purpose: A participating function's 180 for a radio, or its 183 that answers unconfirmed.
lines:
  contact:
    says: Contact has both feature tags.
    clause: TS 24.379 6.3.2.2.4.1 step 1
    headers: { Contact: { params: { +g.3gpp.mcptt: present, +g.3gpp.icsi-ref: { contains: "${icsi}" } } } }
