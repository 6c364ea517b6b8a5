id: emergency/peril-to-emergency
purpose: An emergency displaces imminent peril, and the participants are told of both.
clause: 24.379/6.3.3.1
needs: [controlling-role, imminent-peril, emergency-call]
given:
  - use: group-call
    with: { group: fire, caller: alice, joined: [dispatcher, bob], info: { imminentperil-ind: true }, peril: true }
  - { use: cancel-afterwards, with: { group: fire, user: dispatcher } }
steps:
  - { send: re-INVITE, from: dispatcher, info: { emergency-ind: true, alert-ind: false } }
  - any_order:
      - { expect: 200, at: dispatcher, proves: peril-to-emergency }
      - expect: re-INVITE
        at: [alice, bob]
        where: { info: { emergency-ind: true } }
        info: { imminentperil-ind: false }
        proves: peril-to-emergency
