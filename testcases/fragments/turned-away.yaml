# The user's request gets this refusal, and nobody hears of it.
fragment: turned-away
params: [user, status, proves]
defaults: { warning: ~, info: ~ }
steps:
  - any_order:
      - { expect: "${status}", at: "${user}", warning: "${warning}", info: "${info}", proves: "${proves}" }
      - { never: [INVITE, MESSAGE], where: { info: { mcptt-calling-user-id: "${user.id}" } }, proves: "${proves}" }
