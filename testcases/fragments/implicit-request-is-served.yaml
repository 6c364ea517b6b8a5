# alice, whose INVITE has asked for the floor, gets it and talks. A server that found her alone has to be asked again.
fragment: implicit-request-is-served
params: [proves]
steps:
  - one_of:
      - - { expect: Floor Granted, at: alice, since: call-start, proves: "${proves}" }
        - { talk: alice }
      - - { expect: Floor Deny, at: alice, since: call-start, where: { fields: { cause: 3 } } }
        - { wait: "${timers.channel}" }
        - { use: take-floor, with: { user: alice } }
