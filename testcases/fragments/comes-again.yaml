# The floor message with the label `first` is repeated after the time `every`. A mere duplicate of it does not count.
fragment: comes-again
params: [message, user, first, every, proves]
defaults: { fields: ~ }
steps:
  - { wait: "${every} * 0.1", since: "${first}", as: "after-${first}" }
  - expect: ${message}
    repeats: true
    at: ${user}
    since: after-${first}
    after: ${every} * 0.9
    fields: ${fields}
    proves: ${proves}
