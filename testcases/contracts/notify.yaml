contract: notify
purpose: A NOTIFY that tells a subscriber of a user's affiliation to a group of the device.
proves: 24.379/9.2.2.3/notify
lines:
  entity:
    says: Its presence document is about the group.
    clause: TS 24.379 9.2.2.3.5 step 3
    where: { headers: { Subscription-State: active } }
    xml:
      type: application/pidf+xml
      paths: { presence/@entity: "${group}" }
  user:
    says: An affiliation is in a tuple for the user.
    clause: TS 24.379 9.2.2.3.5 step 3
    where: &affiliated
      xml: { type: application/pidf+xml, paths: { presence/tuple/status/pres:affiliation: present } }
    xml:
      type: application/pidf+xml
      paths: { presence/tuple/@id: { contains: "${user}" } }
  client:
    says: An affiliation names a client.
    clause: TS 24.379 9.2.2.3.5 step 3
    where: *affiliated
    xml:
      type: application/pidf+xml
      paths: { presence/tuple/status/pres:affiliation/@client: present }
  expiry:
    says: An affiliation has an expiry.
    clause: TS 24.379 9.2.2.3.5 step 3a
    where: *affiliated
    xml:
      type: application/pidf+xml
      paths: { presence/tuple/status/pres:affiliation/@expires: present }
  p-id:
    says: An affiliation that was just published comes with the p-id of that PUBLISH.
    clause: TS 24.379 9.2.2.3.5 step 3b
    where: *affiliated
    xml:
      type: application/pidf+xml
      paths: { presence/pres:p-id: "${p-id}" }
