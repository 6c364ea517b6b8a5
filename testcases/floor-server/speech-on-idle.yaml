id: floor-server/speech-on-idle
purpose: Speech on an idle floor reaches nobody, though its sender never asked for the floor.
clause: 29.380/6.3.5.1
needs: [controlling-role, floor-control]
given:
  - { use: floor-call, with: { caller: alice, joined: [bob, carol] } }
steps:
  - { for_each: [alice, bob], talk: "${each}" }
  - { hear: nobody, at: [alice, bob, carol], proves: speech-on-idle-floor }
