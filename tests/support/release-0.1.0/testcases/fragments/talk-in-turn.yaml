# In a call whose floor the IWF controls or relays, each of two clients takes the floor and is heard by the other.
fragment: talk-in-turn
params: [first, second, proves]
steps:
  - { use: take-floor, with: { user: "${first}", proves: "${proves}" } }
  - { hear: "${first}", at: "${second}", proves: "${proves}" }
  - { send: Floor Release, from: "${first}" }
  - { expect: Floor Idle, at: "${second}", proves: "${proves}" }
  - { use: take-floor, with: { user: "${second}", proves: "${proves}" } }
  - { hear: "${second}", at: "${first}", proves: "${proves}" }
