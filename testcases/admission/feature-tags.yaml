id: admission/feature-tags
purpose: A call that lacks one feature tag is refused.
needs: [controlling-role, "${feature}"]
matrix:
  kind:
    prearranged: { group: fire, feature: ~, requirement: 24.379/10.1.1.4/admission }
    chat: { group: ops, feature: chat-group, requirement: 24.379/10.1.2.4.1.1/refusals }
  flaw:
    no-service-tag: { tags: "*;+g.3gpp.mcptt;require;explicit" }
    no-mcptt-tag: { tags: '*;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit' }
given:
  - { use: affiliate, with: { group: "${group}", users: [alice, bob] } }
steps:
  - { send: INVITE, from: alice, to: "${group}", headers: { Accept-Contact: "${tags}" } }
  - { use: turned-away, with: { user: alice, status: 403, proves: "${requirement}" } }
