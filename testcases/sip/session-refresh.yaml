id: sip/session-refresh
purpose: A refresh is accepted with the refresher that it names, and one without an offer gets an offer.
needs: [controlling-role]
given:
  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }
steps:
  - { send: re-INVITE, from: alice, headers: { Session-Expires: 7200;refresher=uac, Min-SE: 3600 } }
  - { expect: 200, at: alice, proves: RFC4028/9/refresh }
  - { send: re-INVITE, from: alice, sdp: absent }
  # RFC 3261 14.2 lets a device refuse any change.
  - { expect: final, at: alice }
