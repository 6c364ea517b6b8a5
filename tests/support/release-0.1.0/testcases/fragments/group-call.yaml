# A prearranged call in a group of the IWF. `joined` answer; `outside` are affiliated too, but turn it down.
fragment: group-call
params: [group, caller, joined]
defaults: { outside: [], info: ~, sdp: ~ }
steps:
  - { use: affiliate, with: { group: "${group}", users: "${caller}" } }
  - { use: affiliate, with: { group: "${group}", users: "${joined}" } }
  - { use: affiliate, with: { group: "${group}", users: "${outside}" } }
  - { send: INVITE, from: "${caller}", to: "${group}", info: "${info}", sdp: "${sdp}", as: call-start }
  - any_order:
      - { expect: INVITE, at: "${joined}", reply: 200 }
      - { expect: INVITE, at: "${outside}", reply: 480 }
      - use: others-decline
        with: { group: "${group}", caller: "${caller}", joined: "${joined}", outside: "${outside}" }
  - { expect: 200, at: "${caller}" }
  - { expect: ACK, at: "${joined}" }
  - { expect: ACK, at: "${outside}" }
