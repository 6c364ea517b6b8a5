# A PUBLISH whose presence document the case fills in. `affiliations` is the content of its `status`.
fragment: publish-as
params: [user, group]
defaults:
  expires: 4294967295
  entity: ${group.id}
  tuple: ${user.id}
  affiliations: <pres:affiliation client="${user.client}"/>
  p-id: ${user.unique}
  info: ~
  entity-tag: ~
steps:
  - send: PUBLISH
    from: ${user}
    to: ${group}
    headers: { Event: presence, Expires: "${expires}", SIP-If-Match: "${entity-tag}" }
    info: ${info}
    parts:
      type: application/pidf+xml
      text: |
        <?xml version="1.0" encoding="UTF-8"?>
        <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:pres="urn:3gpp:ns:mcpttPresInfo:1.0" entity="${entity}">
          <tuple id="${tuple}"><status>${affiliations}</status></tuple>
          <pres:p-id>${p-id}</pres:p-id>
        </presence>
