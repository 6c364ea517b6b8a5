id: emergency/peril-in-emergency
purpose: A participant who asks for imminent peril during an emergency is told that the emergency goes on.
clause: 24.379/6.3.3.1
needs: [controlling-role, emergency-call, imminent-peril]
given:
  - { use: emergency-group-call, with: { group: fire, caller: dispatcher, joined: [alice] } }
steps:
  - { send: re-INVITE, from: alice, info: { imminentperil-ind: true }, ack: false }
  - use: info-follows
    with:
      user: alice
      told: { emergency-ind: true, imminentperil-ind: false }
      proves: [24.379/6.3.3.1/info-pending, 24.379/6.3.3.1.18/peril-in-emergency]
