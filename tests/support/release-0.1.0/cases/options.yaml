format: 1
id: options
purpose: The device answers OPTIONS.
steps:
  - { send: OPTIONS, from: alice, to: fire }
  - { expect: 200, at: alice }
