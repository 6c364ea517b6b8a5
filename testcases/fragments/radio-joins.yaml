# A radio that is being called into a group call is in it. Its user acknowledges, if that is how it is provisioned.
fragment: radio-joins
params: [user]
steps:
  - { use: radio-acknowledges, with: { user: "${user}" } }
  - { observe: call, user: "${user}", is: active, optional: true }
