id: media/speech
purpose: The radio hears the talker who has the floor.
given:
  - { use: private-call-to-radio, with: { user: alice, radio: radio } }
steps:
  - { send: Floor Request, from: alice }
  - { talk: alice }
  - { hear: alice, at: radio, proves: 22.179/6.2.1.2/automatic }
  - { send: Floor Release, from: alice }
