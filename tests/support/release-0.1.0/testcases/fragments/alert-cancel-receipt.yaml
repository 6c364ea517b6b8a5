# The receipt for an authorised alert cancel. `emergency` is what it has to say of the group's emergency, if anything;
# `unasked` stands for one that goes on, and that the request did not mention.
fragment: alert-cancel-receipt
clause: 24.883/112.1.3.2
params: [group, user]
defaults: { emergency: ~ }
steps:
  - expect: MESSAGE
    at: ${user}
    where: { info: { alert-ind-rcvd: present } }
    uri: ${user.participating}
    headers:
      P-Asserted-Identity: ${group.controlling}
      Accept-Contact:
        all:
          - params: { +g.3gpp.mcptt: present }
          - params: { +g.3gpp.icsi-ref: { contains: "urn:urn-7:3gpp-service.ims.icsi.mcptt" } }
    proves: 2g
    checks:
      - { info: { alert-ind: false, alert-ind-rcvd: true }, proves: 2h }
      - { info: { mcptt-client-id: "${user.client}" }, proves: 2i }
      - { info: { emergency-ind: false }, proves: 2j-i, if: "${emergency} == false" }
      - { info: { emergency-ind: true }, proves: 2j-ii, if: "${emergency} == true" }
      - { info: { emergency-ind: { not: false } }, proves: 2h, if: "${emergency} == unasked" }
