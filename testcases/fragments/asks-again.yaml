# The labelled request has been left unanswered. It comes again, and no more once `user` has answered it.
fragment: asks-again
params: [request, user]
steps:
  - { expect: repeat, of: "${request}", within: "${timers.t1} + ${timers.message}", proves: RFC3261/17.1/retransmission }
  - { send: 200, from: "${user}" }
  - { wait: "${timers.t1} * 0.5", as: answered }
  - { never: repeat, of: "${request}", since: answered, for: "${timers.t1} * 2.5", proves: RFC3261/17.1/retransmission }
