# The user of a radio that is set to ring for a group call answers it.
fragment: radio-acknowledges
params: [user]
steps:
  - if: ${user.acknowledges} == manual
    unless: ${user.answers-by-itself}
    steps:
      - { observe: call, user: "${user}", is: ringing }
      - { lmr: answer, user: "${user}" }
