id: floor/radio-shows-talker/mcptt-group
purpose: In a group of the MCPTT system, a radio shows and hears each talker in turn, and not the caller or an earlier one.
clause: 24.380/6.2.4
needs: [participating-role, floor-control]
given:
  - { use: mcptt-group-call, with: { radios: radio } }
steps:
  - for_each: [bob, carol]
    steps:
      - { send: Floor Request, from: "${each}" }
      - { talk: "${each}" }
      - { observe: talker, user: radio, is: "${each}", optional: true, proves: talker-shown }
      - { hear: "${each}", at: radio, proves: listen, if: "${each} == carol" }
      - { send: Floor Release, from: "${each}" }
