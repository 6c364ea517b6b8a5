id: group-priority/radio-begins-and-ends
purpose: A radio begins ${state} in a client's call and ends it, and the participants are re-invited each time.
clause: 24.379/6.3.3.1.6
needs: [controlling-role, "${feature}", "${right}"]
matrix:
  kind:
    emergency:
      { state: an emergency, feature: emergency-call, right: emergency-cancel-right, emergency: true, peril: false,
        begun: { emergency-ind: true }, ended: { emergency-ind: false }, value: "${priority.emergency}" }
    imminent-peril:
      { state: imminent peril, feature: imminent-peril, right: ~, emergency: false, peril: true,
        begun: { imminentperil-ind: true }, ended: { imminentperil-ind: false }, value: "${priority.imminent-peril}" }
given:
  - { use: affiliate-radio, with: { group: fire, user: radio } }
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
  - { use: radio-joins, with: { user: radio } }
  - { use: end-priority-afterwards, with: { group: fire, user: radio, kind: "${kind}" } }
steps:
  - { lmr: upgrade, user: radio, emergency: "${emergency}", imminent-peril: "${peril}" }
  - expect: re-INVITE
    at: [alice, bob]
    where: { info: "${begun}" }
    headers: { Resource-Priority: { contains: "${value}" } }
    info: { mcptt-calling-user-id: "${radio.id}" }
    proves: from-radio
  - { expect: ACK, at: [alice, bob] }
  - { lmr: cancel, user: radio, emergency: "${emergency}", imminent-peril: "${peril}" }
  - expect: re-INVITE
    at: [alice, bob]
    where: { info: "${ended}" }
    headers: { Resource-Priority: { contains: "${priority.normal}" } }
    proves: from-radio
