# A group of the MCPTT system invites a radio to alice's call, under the ID with which the device affiliated it.
fragment: call-radio-in-group
params: [user, group]
steps:
  - { send: INVITE, from: alice, to: "${user}", group: "${group}", unless: "${group.affiliates-as}" }
  - if: ${group.affiliates-as}
    send: INVITE
    from: alice
    to: ${user}
    group: ${group}
    info: { mcptt-request-uri: "${group.affiliates-as}" }
