id: sip/unknown-method
purpose: A method that no standard defines is refused.
steps:
  - { send: IWFTEST, from: alice, to: fire }
  - { expect: [501, 405], at: alice, proves: RFC3261/8.2.1/unknown-method }
