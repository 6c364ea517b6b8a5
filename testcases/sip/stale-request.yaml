id: sip/stale-request
purpose: A re-INVITE with a CSeq number below that of an earlier request is refused.
needs: [controlling-role]
given:
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
  - { send: re-INVITE, from: alice }
  - { expect: 200, at: alice }
steps:
  - { send: re-INVITE, from: alice, headers: { CSeq: 0 INVITE } }
  - { expect: 500, at: alice, proves: RFC3261/12.2.2/out-of-order }
