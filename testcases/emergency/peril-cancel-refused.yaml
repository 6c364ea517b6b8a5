id: emergency/peril-cancel-refused
purpose: A participant without the right cannot end imminent peril.
clause: 24.379/6.3.3.1
needs: [controlling-role, imminent-peril]
given:
  - use: group-call
    with: { group: fire, caller: alice, joined: [carol], outside: [bob], info: { imminentperil-ind: true }, peril: true }
steps:
  - { send: re-INVITE, from: carol, info: { imminentperil-ind: false } }
  # TS 24.379 10.1.1.4.8 has this 403 say that there is no imminent peril, so its indicator may have either value.
  - expect: 403
    at: carol
    proves: &refused [imminent-peril-cancel-refused, 24.379/10.1.1.4.8/cancel-refused]
    checks: { info: { imminentperil-ind: present }, proves: 24.379/10.1.1.4.8/refusal-body }
  - { never: [re-INVITE, MESSAGE], where: { info: { imminentperil-ind: false } }, proves: *refused }
  - { send: re-INVITE, from: alice, info: { imminentperil-ind: false } }
  - { expect: 200, at: alice }
  - { expect: re-INVITE, at: carol, where: { info: { imminentperil-ind: false } }, proves: *refused }
