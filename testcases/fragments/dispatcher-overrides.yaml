# In a dual-floor-call, dispatcher talks beside alice.
fragment: dispatcher-overrides
defaults: { fields: ~ }
steps:
  - { send: Floor Request, from: dispatcher, fields: "${fields}" }
  - { expect: Floor Granted, at: dispatcher }
  - { talk: dispatcher, as: override }
  - { hear: dispatcher, at: alice }
