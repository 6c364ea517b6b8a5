# A prearranged call in a group of the IWF. `joined` answer automatically; `outside` are affiliated too, but turn it down.
fragment: group-call
params: [group, caller, joined]
defaults: { outside: [], info: ~, sdp: ~, peril: false }
steps:
  - { use: affiliate, with: { group: "${group}", users: "${caller}" } }
  - { use: affiliate, with: { group: "${group}", users: "${joined}" } }
  - { use: affiliate, with: { group: "${group}", users: "${outside}" } }
  - { use: end-peril-afterwards, with: { group: "${group}" }, if: "${peril}" }
  - { send: INVITE, from: "${caller}", to: "${group}", info: "${info}", sdp: "${sdp}", as: call-start }
  - any_order:
      - expect: INVITE
        at: ${joined}
        reply:
          - { status: 183, headers: { P-Answer-State: Unconfirmed } }
          - { status: 200, headers: { P-Answer-State: Confirmed } }
      - { expect: INVITE, at: "${outside}", reply: 480 }
      - use: others-decline
        with: { group: "${group}", caller: "${caller}", joined: "${joined}", outside: "${outside}" }
  - { expect: 200, at: "${caller}", as: call-answered }
  - { expect: ACK, at: "${joined}" }
  - { expect: ACK, at: "${outside}" }
