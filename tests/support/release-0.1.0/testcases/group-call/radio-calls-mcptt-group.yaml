id: group-call/radio-calls-mcptt-group
purpose: A radio's call to a ${kind} group of the MCPTT system goes to its controlling function, and follows the answer.
clause: 24.379/10.1.1.3
needs: [participating-role, "${feature}"]
matrix:
  kind: { prearranged: { group: police, feature: ~ }, chat: { group: patrol, feature: chat-group } }
  outcome: { accepted: { status: 200, state: active }, refused: { status: 403, state: idle } }
given:
  - { use: affiliate-radio, with: { group: "${group}", user: radio } }
steps:
  - { lmr: call, user: radio, to: "${group}" }
  - expect: INVITE
    at: ${group}
    uri: ${group.controlling}
    headers:
      Contact: { params: { isfocus: absent } }
      Accept-Contact:
        all:
          - params: { +g.3gpp.mcptt: present }
          - params: { +g.3gpp.icsi-ref: { contains: "urn:urn-7:3gpp-service.ims.icsi.mcptt" } }
    info: { session-type: "${kind}", mcptt-calling-user-id: "${radio.id}" }
    sdp: { speech: present, floor: present }
    reply: ${status}
    proves: originate
  - { expect: ACK, at: "${group}", proves: originate }
  - { observe: call, user: radio, is: "${state}", proves: originate }
  - if: ${outcome} == accepted
    steps:
      - { lmr: hang-up, user: radio }
      - { expect: BYE, at: "${group}", proves: originate }
