id: emergency/imminent-peril
purpose: Imminent peril is announced to the members with its priority, and so is its end.
clause: 24.379/6.3.3.1
needs: [controlling-role, imminent-peril]
matrix:
  start: { with-the-call: { message: INVITE }, by-upgrade: { message: re-INVITE } }
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob] }, if: "${message} == INVITE" }
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] }, if: "${message} == re-INVITE" }
  - { use: end-peril-afterwards, with: { group: fire } }
steps:
  - { send: INVITE, from: alice, to: fire, info: { imminentperil-ind: true }, if: "${message} == INVITE" }
  - { send: re-INVITE, from: alice, info: { imminentperil-ind: true }, if: "${message} == re-INVITE" }
  - expect: ${message}
    at: bob
    where: { info: { imminentperil-ind: true } }
    headers: { Resource-Priority: { contains: "${priority.imminent-peril}" } }
    info: { emergency-ind: { not: true } }
    reply: 200
    proves: imminent-peril
  - { expect: 200, at: alice, proves: imminent-peril }
  - { send: re-INVITE, from: alice, info: { imminentperil-ind: false } }
  - expect: re-INVITE
    at: bob
    where: { info: { imminentperil-ind: false } }
    headers: { Resource-Priority: { contains: "${priority.normal}" } }
    checks: { info: { emergency-ind: false }, proves: 24.379/6.3.3.1.15/both-indicators }
    reply: 200
    proves: imminent-peril
  - { expect: 200, at: alice, proves: [imminent-peril, 24.379/10.1.1.4.7/answer-options] }
