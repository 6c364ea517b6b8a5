id: group-priority/peril-is-gone
purpose: An emergency ends imminent peril for good, so the call is an ordinary one after the emergency.
clause: 24.379/6.3.3.1.6
needs: [controlling-role, emergency-call, imminent-peril, late-entry, affiliation]
given:
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob], outside: [dispatcher], info: { imminentperil-ind: true }, peril: true } }
  - { use: cancel-afterwards, with: { group: fire, user: dispatcher } }
steps:
  - { send: INVITE, from: dispatcher, to: fire, info: { emergency-ind: true, alert-ind: false } }
  - any_order:
      - { expect: 200, at: dispatcher }
      - expect: re-INVITE
        at: [alice, bob]
        where: { info: { emergency-ind: true } }
        info: { imminentperil-ind: false }
        proves: emergency-over-peril
  - { expect: ACK, at: [alice, bob] }
  - { send: re-INVITE, from: dispatcher, info: { emergency-ind: false } }
  - { expect: 200, at: dispatcher }
  - { use: emergency-ends-for, with: { members: [alice, bob], proves: 24.379/6.3.3.1.6/emergency-over-peril } }
  - { use: affiliate, with: { group: fire, users: [dave] } }
  - { expect: INVITE, at: dave, info: { imminentperil-ind: { not: true } }, reply: 200, proves: emergency-over-peril }
