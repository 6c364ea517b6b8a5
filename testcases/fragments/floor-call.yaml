# A call in a group of the IWF, whose floor is idle and ready for requests.
fragment: floor-call
params: [caller, joined]
defaults: { group: fire, outside: [], info: ~, sdp: ~ }
steps:
  - use: group-call
    with: { group: "${group}", caller: "${caller}", joined: "${joined}", outside: "${outside}", info: "${info}", sdp: "${sdp}" }
  - any_order:
      - { use: floor-is-ready, with: { members: "${caller}" } }
      - { use: floor-is-ready, with: { members: "${joined}" } }
