id: slow/wait
purpose: A call stays up for long enough to kill the run.
given:
  - { use: private-call-to-radio, with: { user: alice, radio: radio } }
steps:
  - { never: BYE, at: alice, for: 2m, proves: 22.179/6.2.1.2/automatic }
