# police invites an affiliated radio to alice's call, and the radio is in it.
fragment: radio-gets-leg
params: [user]
steps:
  - { use: call-radio-in-group, with: { group: police, user: "${user}" } }
  - { use: radio-acknowledges, with: { user: "${user}" } }
  - { expect: 200, at: alice }
  - { observe: call, user: "${user}", is: active, optional: true }
